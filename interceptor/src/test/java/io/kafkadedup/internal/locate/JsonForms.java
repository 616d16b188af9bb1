package io.kafkadedup.internal.locate;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;

/** The ways in which one JSON document may reach an interceptor. */
final class JsonForms {
  private static final String BOM = "\uFEFF";
  private static final String PREFIX = "\0\0\0\1{";

  private JsonForms() {}

  static Map<String, Object> of(String json) {
    Map<String, Object> forms = new LinkedHashMap<>();
    byte[] utf8 = Ids.utf8(json);
    byte[] padded = Ids.utf8("junk!" + json + "7\"}");
    forms.put("String", json);
    forms.put("CharSequence", CharBuffer.wrap(json));
    forms.put("byte[]", utf8);
    forms.put("Bytes", Bytes.wrap(utf8));
    forms.put(
        "slice", ByteBuffer.wrap(padded).position(2).slice().position(3).limit(3 + utf8.length));
    forms.put("read-only", ByteBuffer.wrap(padded, 5, utf8.length).asReadOnlyBuffer());
    forms.put("direct", ByteBuffer.allocateDirect(utf8.length).put(utf8).flip());
    forms.put("text with a mark", BOM + json);
    forms.put("bytes with a mark", Ids.utf8(BOM + "\r\n " + json));
    forms.put("UTF-16LE", json.getBytes(UTF_16LE));
    forms.put("UTF-16BE", json.getBytes(UTF_16BE));
    forms.put("UTF-16LE with a mark", (BOM + json).getBytes(UTF_16LE));
    forms.put("UTF-16BE with a mark", (BOM + json).getBytes(UTF_16BE));
    forms.put("registry bytes", Ids.utf8(PREFIX + json));
    forms.put("registry text", PREFIX + json);
    forms.put("registry text, id 50089", "\0\0\0é" + json);
    forms.put("registry text, id 200", "\0\0\0\0\uFFFD" + json);
    forms.put("serialized twice", quote(json));
    forms.put("serialized thrice", Ids.utf8(quote(quote(BOM + " " + json))));
    return forms;
  }

  static String quote(String text) {
    return new com.google.gson.JsonPrimitive(text).toString();
  }
}
