package io.kafkadedup.it.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import io.kafkadedup.it.consumer.Orders;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.config.ConfigResource;

/** A group's journal topic, as an administrator sees it. */
final class JournalTopic {
  final String name;
  private final Admin admin;
  private final String sourceTopic;

  JournalTopic(Orders orders) {
    name = "kafka-dedup." + orders.group;
    admin = orders.broker.admin();
    sourceTopic = orders.topic;
  }

  /** A topic that is created again has another. */
  Uuid id() throws Exception {
    return describe().topicId();
  }

  List<TopicPartitionInfo> partitions() throws Exception {
    return describe().partitions();
  }

  /** The journal partition that has the ids of one of the orders': see docs/stored-format.md. */
  TopicPartitionInfo partitionFor(int sourcePartition) throws Exception {
    CRC32 crc = new CRC32();
    crc.update(sourceTopic.getBytes(UTF_8));
    List<TopicPartitionInfo> partitions = partitions();
    return partitions.get((int) ((crc.getValue() + sourcePartition) % partitions.size()));
  }

  String setting(String setting) throws Exception {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
    return admin.describeConfigs(List.of(topic)).all().get().get(topic).get(setting).value();
  }

  /** The records that were ever appended to it; none if it is missing. */
  long entries() {
    try {
      Map<TopicPartition, OffsetSpec> ends =
          partitions().stream()
              .collect(
                  toMap(at -> new TopicPartition(name, at.partition()), at -> OffsetSpec.latest()));
      return admin.listOffsets(ends).all().get().values().stream()
          .mapToLong(end -> end.offset())
          .sum();
    } catch (Exception e) {
      return 0;
    }
  }

  void delete() throws Exception {
    admin.deleteTopics(List.of(name)).all().get();
  }

  private TopicDescription describe() throws Exception {
    return admin.describeTopics(List.of(name)).allTopicNames().get().get(name);
  }
}
