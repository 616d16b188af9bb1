package io.kafkadedup.agent.commands;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DedupSettings;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "lookup",
    description = {
      "Show where an id's first copy is, and when it expires.",
      "Changes nothing. For example:",
      "  lookup --config dedup.properties --group billing --topic orders --id 42"
    })
final class LookupCommand implements Callable<Integer> {
  @Mixin private IdOptions ids = new IdOptions();
  @Mixin private CacheOptions cache = new CacheOptions();
  @Mixin private CommonOptions common = new CommonOptions();
  @Mixin private CommandOutput output = new CommandOutput();

  @Override
  public Integer call() throws IOException {
    if (!ids.hasIds()) {
      throw CommandException.usage("Missing --id: say which id to look up.");
    }
    common.useClassPath();
    DedupSettings settings = cache.settings(common, ids.settingArguments());
    LookupReport report = lookUp(settings, ids.resolve(settings));
    output.print(report);
    if (report.foundAll()) {
      return ExitCode.OK.code;
    }
    CommandOutput.printToStderr(ids.notFoundHint(settings));
    return ExitCode.UNKNOWN_ID.code;
  }

  private LookupReport lookUp(DedupSettings settings, List<IdArgument> sought) {
    LookupReport report = new LookupReport(requireNonNull(settings.namespace()));
    try (Remembered remembered = Remembered.in(settings, ids)) {
      remembered.lookUp(sought, report);
    }
    return report;
  }
}
