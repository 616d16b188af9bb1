package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Schemas.message;
import static io.kafkadedup.internal.locate.Schemas.proto3;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Api;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.SourceContext;
import com.google.protobuf.Struct;
import com.google.protobuf.Syntax;
import com.google.protobuf.Value;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProtobufTest {
  private static final Descriptor KINDS =
      proto3(
          """
          message_type { name: 'Kinds'
            field { name: 'plain' number: 1 type: TYPE_INT64 }
            field { name: 'chosen' number: 2 type: TYPE_INT64 oneof_index: 0 proto3_optional: true }
            field { name: 'big' number: 3 type: TYPE_UINT64 }
            field { name: 'small' number: 4 type: TYPE_FIXED32 label: LABEL_REPEATED }
            field { name: 'data' number: 5 type: TYPE_BYTES }
            oneof_decl { name: '_chosen' } }
          """);

  @Test
  void generatedAndDynamicMessagesGoByTheirProtoNames() throws IOException {
    Api generated =
        Api.newBuilder()
            .setSourceContext(SourceContext.newBuilder().setFileName("a"))
            .setSyntax(Syntax.SYNTAX_PROTO3)
            .build();
    for (Object api :
        List.of(
            generated, DynamicMessage.parseFrom(Api.getDescriptor(), generated.toByteArray()))) {
      assertThat(path("source_context.file_name+syntax", api))
          .isEqualTo(typed("a", "SYNTAX_PROTO3"));
      assertThat(search("file_name", api)).isEqualTo(typed("a"));
      assertThat(path("sourceContext.fileName", api)).isEqualTo(NONE);
      assertThat(path("record:value", api))
          .isEqualTo(path("record:value", generated))
          .isNotEqualTo(NONE);
    }
  }

  @Test
  void anUnsetFieldOrAProto3DefaultIsNoId() throws IOException {
    assertThat(
            path(
                "name|syntax|source_context|source_context.file_name|methods|record:value",
                Api.getDefaultInstance()))
        .isEqualTo(NONE);
    assertThat(path("plain|chosen|data", message(KINDS, "plain: 0"))).isEqualTo(NONE);
    assertThat(path("number", FieldDescriptorProto.getDefaultInstance())).isEqualTo(NONE);
  }

  @Test
  void aZeroThatIsKnownToHaveBeenSentIsAnId() throws IOException {
    assertThat(path("chosen", message(KINDS, "chosen: 0"))).isEqualTo(typed("0"));
    assertThat(path("number", FieldDescriptorProto.newBuilder().setNumber(0).build()))
        .isEqualTo(typed("0"));
  }

  @Test
  void readsUnsignedNumbersBytesAndMaps() throws IOException {
    Object kinds =
        message(KINDS, "plain: -1 big: 18446744073709551615 small: 4294967295 data: 'x'");
    assertThat(path("plain+big+small[0]+data", kinds))
        .isEqualTo(typed("-1", "18446744073709551615", "4294967295", "x"));
    Struct struct =
        Struct.newBuilder().putFields("id", Value.newBuilder().setStringValue("7").build()).build();
    assertThat(path("fields.id.string_value", struct)).isEqualTo(typed("7"));
  }

  @Test
  void messagesThatDifferOnlyInUnknownFieldsAreNotMerged() throws IOException {
    Api.Builder newer = Api.newBuilder().setName("a");
    assertThat(
            path(
                "record:value",
                SourceContext.parseFrom(newer.setVersion("1").build().toByteArray())))
        .isNotIn(
            NONE,
            path(
                "record:value",
                SourceContext.parseFrom(newer.setVersion("2").build().toByteArray())));
  }
}
