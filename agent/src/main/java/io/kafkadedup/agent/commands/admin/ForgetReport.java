package io.kafkadedup.agent.commands.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommandReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** The result of {@code forget}. */
final class ForgetReport implements CommandReport {
  private final String namespace;
  private final Map<String, Boolean> found;
  private final long forgotten;

  private ForgetReport(String namespace, Map<String, Boolean> found, long forgotten) {
    this.namespace = namespace;
    this.found = found;
    this.forgotten = forgotten;
  }

  static ForgetReport ofIds(String namespace, Map<String, Boolean> found) {
    return new ForgetReport(namespace, found, Collections.frequency(found.values(), true));
  }

  static ForgetReport ofNamespace(String namespace, long forgotten) {
    return new ForgetReport(namespace, Map.of(), forgotten);
  }

  @Override
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    found.forEach((id, was) -> lines.add(id + (was ? ": forgotten" : ": not remembered")));
    lines.add(
        "Forgot " + CommandOutput.count(forgotten, "id") + " in namespace " + namespace + ".");
    return lines;
  }

  @Override
  public void writeFields(JsonGenerator json) throws IOException {
    json.writeStringField("namespace", namespace);
    json.writeNumberField("forgotten", forgotten);
    json.writeArrayFieldStart("ids");
    for (Map.Entry<String, Boolean> id : found.entrySet()) {
      json.writeStartObject();
      json.writeStringField("id", id.getKey());
      json.writeBooleanField("found", id.getValue());
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
