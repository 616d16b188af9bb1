package io.kafkadedup.it.connect;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;

/**
 * Sends each line of {@code file} to {@code topic}, as a struct with the line as its id. A task
 * starts at the top, as if no offset had been stored.
 */
public final class LinesSource extends SourceConnector {
  private Map<String, String> settings;

  @Override
  public String version() {
    return "1";
  }

  @Override
  public ConfigDef config() {
    return new ConfigDef();
  }

  @Override
  public void start(Map<String, String> settings) {
    this.settings = settings;
  }

  @Override
  public Class<Reader> taskClass() {
    return Reader.class;
  }

  @Override
  public List<Map<String, String>> taskConfigs(int most) {
    return List.of(settings);
  }

  @Override
  public void stop() {}

  public static final class Reader extends SourceTask {
    private static final Schema SCHEMA =
        SchemaBuilder.struct()
            .field("id", Schema.STRING_SCHEMA)
            .field("line", Schema.INT32_SCHEMA)
            .build();

    private Map<String, String> settings;
    private int next;

    @Override
    public String version() {
      return "1";
    }

    @Override
    public void start(Map<String, String> settings) {
      this.settings = settings;
    }

    @Override
    public List<SourceRecord> poll() throws InterruptedException {
      // A worker polls without a pause of its own.
      Thread.sleep(50);
      List<SourceRecord> records = new ArrayList<>();
      for (List<String> lines = lines(); next < lines.size(); next++) {
        records.add(
            new SourceRecord(
                Map.of("file", settings.get("file")),
                Map.of("line", next),
                settings.get("topic"),
                SCHEMA,
                new Struct(SCHEMA).put("id", lines.get(next)).put("line", next)));
      }
      return records;
    }

    @Override
    public void stop() {}

    private List<String> lines() {
      try {
        return Files.readAllLines(Path.of(settings.get("file")));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
