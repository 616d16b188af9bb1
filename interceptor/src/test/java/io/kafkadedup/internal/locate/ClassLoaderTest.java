package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.fingerprint;
import static io.kafkadedup.internal.locate.Ids.fingerprinter;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.typed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.core.JsonFactory;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClassLoaderTest {

  /** Stands for an application's class. */
  public static final class LoadedOrder {
    public final String id = "7";
  }

  @Test
  void anApplicationIsUnloadedWhileTheLibraryLivesOn() throws Exception {
    Fingerprinter fingerprinter = fingerprinter("id", false);
    awaitCollected(readOrderOfItsOwnLoader(fingerprinter));
    assertThat(fingerprint(fingerprinter, record(null, new LoadedOrder()))).isEqualTo(typed("7"));
  }

  @Test
  void theLibraryIsUnloadedWhileTheClassesThatItReadLiveOn() throws Exception {
    awaitCollected(
        readWithLibraryOfItsOwnLoader(List.of(new LoadedOrder(), map("id", 7), "{\"id\":7}")));
  }

  private static WeakReference<?> readOrderOfItsOwnLoader(Fingerprinter fingerprinter)
      throws Exception {
    try (var loader = new ChildFirst(LoadedOrder.class)) {
      Object order = loader.loadClass(LoadedOrder.class.getName()).getConstructor().newInstance();
      assertThat(order).isNotInstanceOf(LoadedOrder.class);
      assertThat(fingerprint(fingerprinter, record(null, order))).isEqualTo(typed("7"));
      return new WeakReference<>(loader);
    }
  }

  private static WeakReference<?> readWithLibraryOfItsOwnLoader(List<Object> ids) throws Exception {
    try (var loader = new ChildFirst(Fingerprinter.class, JsonFactory.class)) {
      Class<?> type = loader.loadClass(Fingerprinter.class.getName());
      type.getMethod("verifyClassPath").invoke(null);
      Object supplied = type.getMethod("forSuppliedIds", String.class).invoke(null, "group");
      assertThat(supplied).isNotInstanceOf(Fingerprinter.class);
      for (Object id : ids) {
        assertThat(type.getMethod("locateSupplied", Object.class).invoke(supplied, id))
            .isEqualTo(true);
      }
      return new WeakReference<>(loader);
    }
  }

  private static void awaitCollected(WeakReference<?> loader) {
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              System.gc();
              return loader.get() == null;
            });
  }

  /** Defines anew the classes that lie where the given ones do, as a servlet container would. */
  private static final class ChildFirst extends URLClassLoader {
    ChildFirst(Class<?>... samples) {
      super(
          Stream.of(samples)
              .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
              .toArray(URL[]::new),
          ClassLoaderTest.class.getClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      Class<?> loaded = findLoadedClass(name);
      try {
        return loaded != null ? loaded : findClass(name);
      } catch (ClassNotFoundException e) {
        return super.loadClass(name, resolve);
      }
    }
  }
}
