package io.kafkadedup.it.boot;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.kafka.annotation.KafkaListener;

/** Prints each record of {@code --app.topic} until it is stopped. */
@SpringBootApplication(proxyBeanMethods = false)
public class BootApp {

  public static void main(String[] arguments) {
    SpringApplication.run(BootApp.class, arguments);
  }

  @KafkaListener(topics = "${app.topic}")
  void print(ConsumerRecord<String, String> record) {
    System.out.println(
        "record %s %d %d %s"
            .formatted(record.topic(), record.partition(), record.offset(), record.value()));
  }
}
