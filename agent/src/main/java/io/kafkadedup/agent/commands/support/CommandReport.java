package io.kafkadedup.agent.commands.support;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.Collection;
import java.util.List;

/** A command's result, for people and for scripts. */
public interface CommandReport {
  List<String> lines();

  void writeFields(JsonGenerator json) throws IOException;

  static void writeTexts(JsonGenerator json, String name, Collection<String> texts)
      throws IOException {
    json.writeFieldName(name);
    json.writeArray(texts.toArray(new String[0]), 0, texts.size());
  }
}
