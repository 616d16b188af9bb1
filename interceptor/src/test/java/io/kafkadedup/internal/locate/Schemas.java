package io.kafkadedup.internal.locate;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** Makes Avro records and Protobuf messages without a code generator. */
final class Schemas {
  private Schemas() {}

  static Schema avroSchema(String name, String fields) {
    return new Schema.Parser()
        .parse(Ids.json("{'type':'record','name':'" + name + "','fields':[" + fields + "]}"));
  }

  static GenericRecord avro(Schema schema, Object... values) {
    GenericRecord record = new GenericData.Record(schema);
    for (int i = 0; i < values.length; i++) {
      record.put(i, values[i]);
    }
    return record;
  }

  static byte[] bytes(GenericRecord record) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Encoder encoder = EncoderFactory.get().directBinaryEncoder(bytes, null);
    new GenericDatumWriter<>(record.getSchema()).write(record, encoder);
    return bytes.toByteArray();
  }

  /** The record as a deserializer with that schema and those conversions gives it. */
  static Object received(GenericRecord record, Schema reader, GenericData conversions)
      throws IOException {
    return new GenericDatumReader<>(record.getSchema(), reader, conversions)
        .read(null, DecoderFactory.get().binaryDecoder(bytes(record), null));
  }

  /** The first message type of a proto3 file, given as a descriptor in text format. */
  static Descriptor proto3(String file) {
    try {
      FileDescriptorProto parsed =
          TextFormat.parse("syntax: 'proto3' " + file, FileDescriptorProto.class);
      return FileDescriptor.buildFrom(parsed, new FileDescriptor[0]).getMessageTypes().get(0);
    } catch (IOException | Descriptors.DescriptorValidationException e) {
      throw new AssertionError(e);
    }
  }

  static DynamicMessage message(Descriptor type, String text) throws IOException {
    DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
    TextFormat.merge(text, message);
    return message.build();
  }
}
