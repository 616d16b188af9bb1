package io.kafkadedup.connect;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.sink.SinkRecord;

/**
 * A Connect record as the pipeline and a user's locator see it. It is a subclass because no
 * constructor that takes a timestamp and headers is in both Kafka 2 and Kafka 4.
 */
final class ConsumerRecordView extends ConsumerRecord<Object, Object> {
  private final ConnectRecord<?> record;

  ConsumerRecordView(
      ConnectRecord<?> record, String topic, int partition, long offset, HeaderValueEncoder bytes) {
    super(topic, partition, offset, record.key(), record.value());
    this.record = record;
    for (Header header : record.headers()) {
      headers().add(bytes.of(header));
    }
  }

  @Override
  public long timestamp() {
    return record.timestamp() == null ? NO_TIMESTAMP : record.timestamp();
  }

  @Override
  public TimestampType timestampType() {
    if (record.timestamp() == null) {
      return TimestampType.NO_TIMESTAMP_TYPE;
    }
    return record instanceof SinkRecord
        ? ((SinkRecord) record).timestampType()
        : TimestampType.CREATE_TIME;
  }
}
