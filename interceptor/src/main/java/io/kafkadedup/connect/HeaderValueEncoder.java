package io.kafkadedup.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.locate.Fingerprinter;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Date;
import org.apache.kafka.connect.data.Values;
import org.apache.kafka.connect.header.Header;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns Connect's typed headers into the bytes that a consumer would see. */
final class HeaderValueEncoder {
  private static final Logger LOG = LoggerFactory.getLogger(Deduplicate.class);

  private final Fingerprinter fingerprinter = Fingerprinter.forSuppliedIds("");
  private final boolean converted;
  private boolean warned;

  /** Headers are {@code converted} if they have been through a header converter, as in a sink. */
  HeaderValueEncoder(boolean converted) {
    this.converted = converted;
  }

  /** The value is worked out only when asked for. It is null if it cannot be an id. */
  org.apache.kafka.common.header.Header of(Header header) {
    return new org.apache.kafka.common.header.Header() {
      @Override
      public String key() {
        return header.key();
      }

      @Override
      public byte @Nullable [] value() {
        return bytes(header);
      }
    };
  }

  static byte[] remaining(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }

  @SuppressWarnings("JavaUtilDate")
  private byte @Nullable [] bytes(Header header) {
    Object value = header.value();
    if (value == null || value instanceof byte[]) {
      return (byte[]) value;
    } else if (value instanceof ByteBuffer) {
      return remaining((ByteBuffer) value);
    } else if (converted && mayBeGuessed(value)) {
      warnOnce(header);
      return null;
    } else if (value instanceof Date) {
      // Connect's own text for a date before 1970 is its time of day.
      return Instant.ofEpochMilli(((Date) value).getTime()).toString().getBytes(UTF_8);
    }
    return fingerprinter.locateSupplied(value)
        ? Values.convertToString(header.schema(), value).getBytes(UTF_8)
        : null;
  }

  /**
   * The default converter guesses a type from the text, and loses what does not fit: {@code 12},
   * {@code 012} and {@code 12:34} all become 12. It gives a number the narrowest type there is.
   */
  private static boolean mayBeGuessed(Object value) {
    if (value instanceof Long) {
      return ((Long) value).longValue() != ((Long) value).intValue();
    } else if (value instanceof Integer) {
      return ((Integer) value).intValue() != ((Integer) value).shortValue();
    } else if (value instanceof Short) {
      return ((Short) value).shortValue() != ((Short) value).byteValue();
    }
    return !(value instanceof CharSequence);
  }

  private void warnOnce(Header header) {
    if (!warned) {
      warned = true;
      LOG.warn(
          "Header {} arrives as a number, a date or a collection, and is not used as an id: the"
              + " default header converter makes one value of different texts, such as 12 and"
              + " 12:34. Set header.converter=org.apache.kafka.connect.storage.StringConverter"
              + " on this connector.",
          UserText.printable(header.key()));
    }
  }
}
