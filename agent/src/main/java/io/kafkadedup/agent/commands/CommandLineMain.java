package io.kafkadedup.agent.commands;

import io.kafkadedup.agent.commands.admin.ForgetCommand;
import io.kafkadedup.agent.commands.admin.LookupCommand;
import io.kafkadedup.agent.commands.scan.ScanCommand;
import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.ExitCode;
import io.kafkadedup.agent.settings.BadSettingsException;
import io.kafkadedup.agent.settings.PasswordRedactor;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses the command line, runs a command, and turns any failure into one line and a code. */
@Command(
    name = "java -jar kafka-dedup-agent.jar",
    description = {
      "Commands for the operator of kafka-dedup.",
      "To filter an application's records, start it with",
      "  -javaagent:kafka-dedup-agent.jar=topics=orders,unique.key=order.id"
    },
    subcommands = {ScanCommand.class, LookupCommand.class, ForgetCommand.class, HelpCommand.class},
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    abbreviateSynopsis = true,
    usageHelpWidth = 80,
    exitCodeListHeading = "%nExit codes:%n")
public final class CommandLineMain {
  private CommandLineMain() {}

  public static void main(String[] arguments) {
    // The clients would repeat each failure, with stack traces.
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "off");
    int code;
    try {
      code = commandLine().execute(arguments);
    } catch (OutOfMemoryError e) {
      code = fail(ExitCode.UNEXPECTED, "Out of memory. Give java a larger -Xmx.");
    } catch (LinkageError e) {
      code = fail(ExitCode.UNEXPECTED, "A class cannot be loaded. Is --class-path complete? " + e);
    }
    System.exit(code);
  }

  private static CommandLine commandLine() {
    CommandLine line =
        new CommandLine(new CommandLineMain())
            // An id is text, whatever it looks like.
            .setExpandAtFiles(false)
            .setAllowOptionsAsOptionParameters(true)
            .setAllowSubcommandsAsOptionParameters(true)
            .registerConverter(Duration.class, CommandLineMain::duration)
            .setParameterExceptionHandler((e, arguments) -> misused(e))
            .setExecutionExceptionHandler((e, command, parsed) -> failed(e));
    describe(line);
    line.getSubcommands().values().forEach(CommandLineMain::describe);
    return line;
  }

  private static void describe(CommandLine command) {
    Map<String, String> codes = new LinkedHashMap<>();
    for (ExitCode exitCode : ExitCode.values()) {
      codes.put(Integer.toString(exitCode.code), exitCode.meaning);
    }
    command
        .getCommandSpec()
        .version("kafka-dedup " + CommandLineMain.class.getPackage().getImplementationVersion())
        .usageMessage()
        .sortOptions(false)
        .exitCodeList(codes);
  }

  private static Duration duration(String text) {
    try {
      return SettingsFacade.parseDuration(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }

  private static int misused(ParameterException e) {
    CommandLine command = e.getCommandLine();
    if (command.getParent() == null && !(e instanceof UnmatchedArgumentException)) {
      command.usage(System.err);
      return ExitCode.USAGE.code;
    }
    String problem =
        e instanceof UnmatchedArgumentException
            ? unknown((UnmatchedArgumentException) e)
            : e.getMessage() + ".";
    return fail(ExitCode.USAGE, problem + " See --help.");
  }

  /**
   * Names the first unknown argument, without its value or what follows, which could be a password.
   */
  private static String unknown(UnmatchedArgumentException e) {
    String name = e.getUnmatched().get(0).replaceFirst("(?s)=.*", "");
    if (e.getCommandLine().getParent() == null) {
      return "Expected scan, lookup or forget first, not " + name + ".";
    }
    List<String> near = e.getSuggestions();
    return "Unknown option "
        + name
        + (near.isEmpty() ? "." : ". Did you mean " + String.join(" or ", near) + "?")
        + " Any of the agent's settings can be given as NAME=VALUE.";
  }

  private static int failed(Exception e) {
    if (e instanceof CommandException) {
      return fail(((CommandException) e).exitCode, String.valueOf(e.getMessage()));
    } else if (e instanceof BadSettingsException || e instanceof ConfigException) {
      return fail(ExitCode.USAGE, String.valueOf(e.getMessage()));
    } else if (e instanceof CacheFailure) {
      boolean noTopic = CacheFailure.kindOf(e).equals("no_topic");
      return fail(noTopic ? ExitCode.NO_TOPIC : ExitCode.UNAVAILABLE, e.getMessage() + ".");
    }
    return fail(ExitCode.UNEXPECTED, "Unexpected failure: " + e);
  }

  private static int fail(ExitCode exitCode, String message) {
    CommandOutput.printToStderr("Error: " + PasswordRedactor.redact(UserText.printable(message)));
    return exitCode.code;
  }
}
