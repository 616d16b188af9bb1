package io.kafkadedup.agent.commands.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.ExitCode;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Asks on standard error, and takes anything but a yes on standard input for a no. */
final class ConfirmationPrompt {
  private ConfirmationPrompt() {}

  static void require(String question, Duration timeout) throws InterruptedException {
    CommandOutput.printToStderr(question + " Type yes to confirm.");
    String answer = answer(timeout);
    if (answer == null || !answer.strip().matches("(?i)y|yes")) {
      throw new CommandException(
          ExitCode.NOT_CONFIRMED,
          "Not confirmed, so nothing was forgotten."
              + (answer == null ? " Where nobody can answer, give --yes." : ""));
    }
  }

  @SuppressWarnings("SystemConsoleNull") // At worst, on Java 22 to 24, the wait is unbounded.
  private static @Nullable String answer(Duration timeout) throws InterruptedException {
    FutureTask<String> line =
        new FutureTask<>(new BufferedReader(new InputStreamReader(System.in, UTF_8))::readLine);
    Thread reader = new Thread(line, "confirmation");
    reader.setDaemon(true);
    reader.start();
    try {
      // A scheduler may leave the input open, and never write to it.
      return System.console() == null ? line.get(timeout.toMillis(), MILLISECONDS) : line.get();
    } catch (ExecutionException | TimeoutException e) {
      return null;
    }
  }
}
