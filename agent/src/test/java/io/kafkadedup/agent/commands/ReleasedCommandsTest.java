package io.kafkadedup.agent.commands;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import picocli.CommandLine;

class ReleasedCommandsTest {

  @ParameterizedTest
  @CsvFileSource(resources = "/released/commands.txt", delimiter = '\t')
  void everyCommandStillHasItsOptions(String line) {
    List<String> words = List.of(line.split(" ", -1));
    Map<String, CommandLine> commands = new CommandLine(CommandLineMain.class).getSubcommands();

    assertThat(commands).containsKey(words.get(0));
    assertThat(words.subList(1, words.size()))
        .isSubsetOf(commands.get(words.get(0)).getCommandSpec().optionsMap().keySet());
  }
}
