package io.kafkadedup.it.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReadingTest {
  @TempDir Path directory;

  @Test
  void anIdOrARecordWithoutOneThatWasNeverHandledIsLost() throws IOException {
    Input input = input("id", "{'id':1}", "{'id':1}", "{'id':2}", "{}", "{'id':null}");

    assertThat(Reading.count("", input, List.of(0, 1, 3)))
        .isEqualTo(new Reading("", 5, 3, 2, 2, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '~',
      textBlock =
          """
          id; {'id':42}; {'id':'42'}; 0
          id; {'id':9007199254740992}; {'id':9007199254740993}; 1
          id; {'id':{'a':1,'b':2}}; {'id':{'b':2,'a':1}}; 0
          id; {'id':1}; {'id':1,'cut short; 0
          value:items[1].`a.b`; {'items':[1,{'a.b':7}]}; {'items':[2,{'a.b':7}]}; 0
          a+b; {'a':'ab','b':'c'}; {'a':'a','b':'bc'}; 1
          header:id|a|b; {'a':1,'b':2}; {'b':1}; 0
          record:value; one; two; 1
          """)
  void droppingARecordIsALossUnlessAnotherHasItsId(
      String key, String kept, String dropped, int lost) throws IOException {
    assertThat(Reading.count("", input(key, kept, dropped), List.of(0)).lost()).isEqualTo(lost);
  }

  private Input input(String key, String... lines) throws IOException {
    String text = String.join("\n", lines).replace('\'', '"');
    return Input.file(Files.writeString(directory.resolve("input"), text, UTF_8).toString(), key);
  }
}
