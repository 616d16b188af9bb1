package io.kafkadedup.agent.commands;

import io.kafkadedup.released.ReleasedList;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class ReleasedCommandsTest {
  private static final ReleasedList COMMANDS = new ReleasedList("commands.txt");

  @Test
  void theCommandsAndTheirOptionsAreExactlyThoseListed() {
    Set<String> listed = new HashSet<>();
    for (String line : COMMANDS.lines()) {
      String[] parts = line.split(" (?=-)", -1);
      listed.add(parts[0]);
      for (int i = 1; i < parts.length; i++) {
        listed.add(parts[0] + " " + parts[i]);
      }
    }

    COMMANDS.assertMatches(listed, describe("JAR", new CommandLine(CommandLineMain.class)));
  }

  /** The keys of picocli's maps include the aliases. */
  private static Set<String> describe(String command, CommandLine line) {
    CommandSpec spec = line.getCommandSpec();
    Set<String> found = new HashSet<>(Set.of(command));
    spec.optionsMap().keySet().forEach(option -> found.add(command + " " + option));
    spec.negatedOptionsMap().keySet().forEach(option -> found.add(command + " " + option));
    spec.subcommands().forEach((name, sub) -> found.addAll(describe(command + " " + name, sub)));
    return found;
  }
}
