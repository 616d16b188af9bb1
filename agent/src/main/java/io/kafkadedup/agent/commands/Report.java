package io.kafkadedup.agent.commands;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.util.List;

/** A command's result, for people and for scripts. */
interface Report {
  List<String> lines();

  void writeFields(JsonGenerator json) throws IOException;
}
