package io.kafkadedup.agent.commands.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.kafkadedup.internal.UserText;
import java.io.IOException;
import java.io.PrintStream;
import java.io.StringWriter;
import java.util.Locale;
import picocli.CommandLine.Option;

/** Standard output gets a command's report and nothing else; the rest goes to standard error. */
public final class CommandOutput {
  private static final PrintStream OUT = new PrintStream(System.out, true, UTF_8);
  private static final PrintStream ERR = new PrintStream(System.err, true, UTF_8);

  @Option(names = "--json", description = "Print the result as one JSON document.")
  private boolean json;

  public static void printToStderr(String line) {
    ERR.println(UserText.printable(line));
  }

  /** A count with its noun, such as {@code 1,200 ids}. */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  public void print(CommandReport report) throws IOException {
    // One write, so that a reader such as head cannot close the pipe halfway.
    OUT.print((json ? asJson(report) : asText(report)) + System.lineSeparator());
    OUT.flush();
    if (System.out.checkError()) {
      throw new CommandException(
          ExitCode.UNEXPECTED, "The result could not be written to standard output.");
    }
  }

  private static String asText(CommandReport report) {
    return report.lines().stream()
        .map(UserText::printable)
        .collect(joining(System.lineSeparator()));
  }

  private static String asJson(CommandReport report) throws IOException {
    StringWriter text = new StringWriter();
    JsonFactory factory = JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
    try (JsonGenerator json = factory.createGenerator(text).useDefaultPrettyPrinter()) {
      json.writeStartObject();
      report.writeFields(json);
      json.writeEndObject();
    }
    return text.toString();
  }
}
