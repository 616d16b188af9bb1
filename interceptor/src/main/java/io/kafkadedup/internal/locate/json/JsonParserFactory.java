package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.BufferRecycler;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Creates Jackson parsers, with any jackson-core from 2.10 on, and bounds the memory that they keep
 * between records. Not thread-safe.
 */
final class JsonParserFactory {
  /** The parser copies names and numbers, so they have a limit; strings have none. */
  static final int MAX_NAME_OR_NUMBER_LENGTH = 1_000_000;

  /**
   * A {@link JsonFactory} keeps the field names that it has seen in a symbol table. To bound that
   * table, the factory is replaced after this many bytes or chars of input.
   */
  private static final int MAX_INPUT_PER_FACTORY = 4 << 20;

  private static final JsonFactoryBuilder SETTINGS = settings();

  private final BufferRecycler buffers = new BufferRecycler();
  private @Nullable JsonFactory factory;
  private long inputSize;

  JsonParser open(JsonSource source) throws IOException {
    JsonFactory current = factory == null ? new PrivateBufferFactory(buffers) : factory;
    factory = current;
    inputSize += source.size();
    if (inputSize > MAX_INPUT_PER_FACTORY) {
      resetSymbolTable();
    }
    return source.parser(current);
  }

  /**
   * Discards the factory and its symbol table. Call it after a parse error: field names crafted to
   * collide leave a table in which the names of later, harmless records would fail too.
   */
  void resetSymbolTable() {
    factory = null;
    inputSize = 0;
  }

  private static JsonFactoryBuilder settings() {
    JsonFactoryBuilder builder = new JsonFactoryBuilder();
    builder.disable(JsonFactory.Feature.INTERN_FIELD_NAMES);
    try {
      NewerJacksonSettings.configure(builder);
    } catch (LinkageError expected) {
      // The application's jackson-core is older than these settings, and has no such limits.
    }
    return builder;
  }

  /**
   * The settings that need jackson-core 2.15 or later. They are in a class of their own so that an
   * older version fails to link only this class.
   */
  private static final class NewerJacksonSettings {
    static void configure(JsonFactoryBuilder builder) {
      StreamReadConstraints.Builder limits =
          StreamReadConstraints.builder()
              .maxNestingDepth(Integer.MAX_VALUE)
              .maxStringLength(Integer.MAX_VALUE)
              .maxNumberLength(MAX_NAME_OR_NUMBER_LENGTH);
      // Set twice, because 2.15 has the limits above but throws a LinkageError at maxNameLength.
      builder.streamReadConstraints(limits.build());
      builder.streamReadConstraints(limits.maxNameLength(MAX_NAME_OR_NUMBER_LENGTH).build());
      builder.disable(JsonFactory.Feature.CHARSET_DETECTION);
    }
  }

  /**
   * A factory that uses our buffers. Jackson's own are thread-local, and would outlive this
   * library's class loader.
   */
  private static final class PrivateBufferFactory extends JsonFactory {
    private static final long serialVersionUID = 1;

    private final transient BufferRecycler buffers;

    PrivateBufferFactory(BufferRecycler buffers) {
      super(SETTINGS);
      this.buffers = buffers;
    }

    @Override
    public BufferRecycler _getBufferRecycler() {
      return buffers;
    }
  }
}
