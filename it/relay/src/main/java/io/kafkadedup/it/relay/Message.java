package io.kafkadedup.it.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** A call that a record asks for, and what makes two such calls the same. */
record Message(Object id, HttpRequest.Builder request) {
  /** Numbers in a body keep all their digits. */
  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

  /** Returns null for a tombstone, and for a message of another type. */
  static @Nullable Message parse(ConsumerRecord<byte[], byte[]> record, RelaySettings settings)
      throws Undeliverable {
    if (record.value() == null) {
      return null;
    }
    try {
      JsonNode json = JSON.readTree(record.value());
      return "http".equals(json.path("type").textValue())
          ? new Message(id(json.path("id"), record), request(json, settings))
          : null;
    } catch (IOException e) {
      throw new Undeliverable("it is not JSON");
    } catch (IllegalArgumentException e) {
      throw new Undeliverable("its url, method or headers are not valid");
    }
  }

  private static Object id(JsonNode id, ConsumerRecord<?, ?> record) throws Undeliverable {
    if (isAbsent(id) || "".equals(id.textValue())) {
      // Two equal messages may both be meant. The timestamp tells a topic from its earlier life.
      return List.of(record.topic(), record.partition(), record.offset(), record.timestamp());
    }
    String text = id.asText();
    boolean intact = text.indexOf('\uFFFD') < 0 && UTF_8.newEncoder().canEncode(text);
    if (!id.isIntegralNumber() && !(id.isTextual() && intact)) {
      throw new Undeliverable("its id is neither intact text nor a whole number");
    }
    return text;
  }

  private static HttpRequest.Builder request(JsonNode json, RelaySettings settings)
      throws Undeliverable {
    URI url = URI.create(json.path("url").asText());
    HttpRequest.Builder request = HttpRequest.newBuilder(url);
    if (!settings.allows(url)) {
      throw new Undeliverable("its host is not in allowed.hosts");
    }
    JsonNode headers = json.path("headers");
    if (!isAbsent(headers) && !headers.isObject()) {
      throw new Undeliverable("its headers are not an object");
    }
    request.setHeader("Content-Type", "application/json");
    for (Map.Entry<String, JsonNode> header : headers.properties()) {
      request.setHeader(header.getKey(), text(header.getValue()));
    }
    JsonNode method = json.path("method");
    JsonNode body = json.path("body");
    return request.method(
        isAbsent(method) ? "POST" : text(method).toUpperCase(Locale.ROOT),
        isAbsent(body) ? BodyPublishers.noBody() : BodyPublishers.ofString(text(body)));
  }

  private static String text(JsonNode node) {
    return node.isTextual() ? node.textValue() : node.toString();
  }

  private static boolean isAbsent(JsonNode node) {
    return node.isMissingNode() || node.isNull();
  }
}
