package io.kafkadedup.internal.cache;

import java.util.List;

/** Hears what a journal has done in the background. */
public interface JournalEvents {
  List<String> ERROR_KINDS =
      List.of("timeout", "denied", "no_topic", "refused", "dropped", "unreadable", "gap");

  /** A partition's ids have been read back. */
  default void onJournalRestored(long ids, long nanos) {}

  default void onJournalAppended(long bytes) {}

  /** The kind is one of {@link #ERROR_KINDS}, or else the class of an exception. */
  default void onJournalError(String kind, long timestamps) {}
}
