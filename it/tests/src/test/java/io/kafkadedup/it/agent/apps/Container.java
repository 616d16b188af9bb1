package io.kafkadedup.it.agent.apps;

import java.io.File;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Deploys the plain application in a loader that cannot see the system class path, undeploys it,
 * and says whether the loader is collected. The first argument is the application's class path.
 */
public final class Container {
  private Container() {}

  public static void main(String[] arguments) throws Exception {
    WeakReference<ClassLoader> loader = deployAndUndeploy(arguments);
    Instant deadline = Instant.now().plusSeconds(60);
    while (!loader.refersTo(null) && Instant.now().isBefore(deadline)) {
      System.gc();
      Thread.sleep(50);
    }
    System.out.println(loader.refersTo(null) ? "collected" : "leaked");
  }

  private static WeakReference<ClassLoader> deployAndUndeploy(String[] arguments) throws Exception {
    List<URL> urls = new ArrayList<>();
    for (String entry : arguments[0].split(File.pathSeparator, -1)) {
      urls.add(new File(entry).toURI().toURL());
    }
    try (var loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Thread.currentThread().setContextClassLoader(loader);
      loader
          .loadClass("io.kafkadedup.it.plain.PlainApp")
          .getMethod("main", String[].class)
          .invoke(null, (Object) Arrays.copyOfRange(arguments, 1, arguments.length));
      Thread.currentThread().setContextClassLoader(null);
      return new WeakReference<>(loader);
    }
  }
}
