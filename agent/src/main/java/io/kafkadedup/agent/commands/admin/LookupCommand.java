package io.kafkadedup.agent.commands.admin;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommonOptions;
import io.kafkadedup.agent.commands.support.ExitCode;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.IdAdmin;
import io.kafkadedup.internal.facade.StoredId;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
public final class LookupCommand implements Callable<Integer> {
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
    CommandFacade library = cache.facade(common, ids.settingArguments());
    LookupReport report = lookUp(library, ids.resolve(library));
    output.print(report);
    if (report.foundAll()) {
      return ExitCode.OK.code;
    }
    CommandOutput.printToStderr(ids.notFoundHint(library));
    return ExitCode.UNKNOWN_ID.code;
  }

  private LookupReport lookUp(CommandFacade library, List<IdArgument> sought) {
    Map<Fingerprint, StoredId> stored;
    try (IdAdmin admin = library.openIdAdmin()) {
      stored = admin.find(ids.topic(), ids.partition(), IdArgument.fingerprintsOf(sought));
    }
    LookupReport report = new LookupReport(requireNonNull(library.namespace()), Instant.now());
    for (IdArgument id : sought) {
      report.add(
          id.text,
          id.fingerprints.stream()
              .map(stored::get)
              .filter(Objects::nonNull)
              .findFirst()
              .orElse(null));
    }
    return report;
  }
}
