package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.agent.commands.support.CommandOutput;
import java.time.Duration;
import java.util.List;

/** Shows on standard error how far a scan is. */
final class ScanProgress {
  private static final long INTERVAL = Duration.ofSeconds(2).toNanos();

  private final long offsets;
  private long passed;
  private long lastShown = System.nanoTime();

  ScanProgress(List<OffsetRange> ranges) {
    offsets = OffsetRange.offsets(ranges);
    CommandOutput.printToStderr(
        "Scanning "
            + CommandOutput.count(offsets, "offset")
            + " in "
            + CommandOutput.count(ranges.size(), "partition"));
  }

  void advance(long moreOffsets, long records) {
    passed += moreOffsets;
    if (passed == offsets || System.nanoTime() - lastShown >= INTERVAL) {
      lastShown = System.nanoTime();
      CommandOutput.printToStderr(
          100 * passed / offsets + "% scanned, " + CommandOutput.count(records, "record"));
    }
  }
}
