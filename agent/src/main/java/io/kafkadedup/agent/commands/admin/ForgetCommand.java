package io.kafkadedup.agent.commands.admin;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommonOptions;
import io.kafkadedup.agent.commands.support.ExitCode;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.IdAdmin;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "forget",
    description = {
      "Let some ids, or all of a namespace, through again.",
      "Touches nothing else in Redis or the journal. For example:",
      "  forget --config dedup.properties --group billing --topic orders --id 42",
      "  forget --config dedup.properties --group billing --all"
    })
public final class ForgetCommand implements Callable<Integer> {
  @Mixin private IdOptions ids = new IdOptions();

  // Never implied by the absence of ids: a script's list of ids may be empty by mistake.
  @Option(names = "--all", description = "Forget every id of the namespace, after confirmation.")
  private boolean all;

  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask for confirmation.")
  private boolean confirmed;

  @Mixin private CacheOptions cache = new CacheOptions();
  @Mixin private CommonOptions common = new CommonOptions();
  @Mixin private CommandOutput output = new CommandOutput();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (all && ids.namesAnything()) {
      throw CommandException.usage(
          "--all forgets a whole namespace, so it takes no id, --topic or --partition.");
    } else if (!all && !ids.hasIds()) {
      throw CommandException.usage(
          "Say what to forget: --id ID, or --all for the whole namespace.");
    }
    common.useClassPath();
    CommandFacade library = cache.facade(common, ids.settingArguments());
    String namespace = requireNonNull(library.namespace());
    return (all ? forgetAll(library, namespace) : forgetIds(library, namespace)).code;
  }

  private ExitCode forgetIds(CommandFacade library, String namespace) throws IOException {
    List<IdArgument> given = ids.resolve(library);
    Set<Fingerprint> forgotten;
    try (IdAdmin admin = library.openIdAdmin()) {
      forgotten = admin.forget(ids.topic(), ids.partition(), IdArgument.fingerprintsOf(given));
    }
    Map<String, Boolean> found = new LinkedHashMap<>();
    given.forEach(id -> found.put(id.text, !Collections.disjoint(id.fingerprints, forgotten)));
    output.print(ForgetReport.ofIds(namespace, found));
    if (!found.containsValue(false)) {
      return ExitCode.OK;
    }
    CommandOutput.printToStderr(ids.notFoundHint(library));
    return ExitCode.UNKNOWN_ID;
  }

  private ExitCode forgetAll(CommandFacade library, String namespace)
      throws IOException, InterruptedException {
    try (IdAdmin stored = library.openIdAdmin()) {
      if (!confirmed) {
        ConfirmationPrompt.require(
            "Namespace "
                + namespace
                + " has "
                + CommandOutput.count(stored.count(), "id")
                + ", over all topics"
                + (library.hasJournal() ? "" : " and the Deduplicator API")
                + ". Let them all through again?",
            common.timeout);
      }
      output.print(ForgetReport.ofNamespace(namespace, stored.forgetAll()));
    }
    return ExitCode.OK;
  }
}
