package io.kafkadedup.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.SharedRegistry.Lifecycle;
import io.kafkadedup.internal.SharedRegistry.SharedReference;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SharedRegistryTest {
  private final List<String> events = new ArrayList<>();
  private final Set<String> lingering = new HashSet<>();
  private final SharedRegistry<String, String> registry =
      new SharedRegistry<>(
          new Lifecycle<>() {
            @Override
            public void onFirstUse(String value) {
              if (value.equals("broken")) {
                throw new IllegalStateException();
              }
              events.add("use " + value);
            }

            @Override
            public void onIdle(String value) {
              events.add("idle " + value);
            }

            @Override
            public boolean lingers(String value) {
              return lingering.contains(value);
            }

            @Override
            public void onRemove(String value) {
              events.add("remove " + value);
            }
          },
          2);

  @Test
  void sharesAnObjectUntilItsLastUserReleasesIt() {
    SharedReference<String> first = registry.acquire("key", () -> "a");
    SharedReference<String> second = registry.acquire("key", () -> "b");

    assertThat(second.get()).isEqualTo("a");
    assertThat(first.release()).isFalse();
    assertThat(second.release()).isTrue();
    assertThat(events).containsExactly("use a", "idle a", "remove a");
    assertThat(registry.acquire("key", () -> "c").get()).isEqualTo("c");
  }

  @Test
  void releasingTwiceDoesNotEndAnotherUsersHold() {
    SharedReference<String> first = registry.acquire("key", () -> "a");
    registry.acquire("key", () -> "b");

    first.release();

    assertThat(first.release()).isFalse();
    assertThat(events).containsExactly("use a");
  }

  @Test
  void handsALingeringObjectToTheNextUserUntilItExpires() {
    lingering.add("a");
    registry.acquire("key", () -> "a").release();
    registry.acquire("key", () -> "b").release();
    lingering.clear();
    registry.removeExpired();
    registry.acquire("key", () -> "c");

    assertThat(events).containsExactly("use a", "idle a", "use a", "idle a", "remove a", "use c");
  }

  @Test
  void removesTheLongestIdleBeyondTheLimit() {
    for (String value : List.of("a", "b", "a", "c")) {
      lingering.add(value);
      registry.acquire(value, () -> value).release();
    }

    assertThat(events).filteredOn(event -> event.startsWith("remove")).containsExactly("remove b");
  }

  @Test
  void keepsNothingOfAFailedAcquire() {
    assertThatThrownBy(() -> registry.acquire("key", () -> "broken"))
        .isInstanceOf(IllegalStateException.class);

    assertThat(registry.acquire("key", () -> "a").release()).isTrue();
    assertThat(events).containsExactly("use a", "idle a", "remove a");
  }
}
