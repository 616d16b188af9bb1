package io.kafkadedup.it.agent.apps;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Takes a broker, a share group, a topic and the offset to stop at. */
public final class ShareApp {
  private ShareApp() {}

  public static void main(String[] arguments) throws Exception {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", arguments[0], "group.id", arguments[1]);
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", arguments[0]))) {
      var group = new ConfigResource(ConfigResource.Type.GROUP, arguments[1]);
      var earliest = new ConfigEntry("share.auto.offset.reset", "earliest");
      var change = new AlterConfigOp(earliest, AlterConfigOp.OpType.SET);
      admin.incrementalAlterConfigs(Map.of(group, List.of(change))).all().get();
    }
    try (var consumer =
        new KafkaShareConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.subscribe(List.of(arguments[2]));
      long offset = -1;
      while (offset < Long.parseLong(arguments[3])) {
        for (var record : consumer.poll(Duration.ofMillis(100))) {
          offset = record.offset();
          System.out.println("record " + record.topic() + " 0 " + offset);
        }
      }
    }
  }
}
