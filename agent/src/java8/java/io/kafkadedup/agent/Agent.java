package io.kafkadedup.agent;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;

/** The jar's two entry points, for the JVM to call. Java 8 can load this class and no other. */
public final class Agent {
  private static final String LAUNCHER = "io.kafkadedup.agent.boot.AgentLauncher";

  private Agent() {}

  /** Runs under {@code -javaagent}. */
  public static void premain(String arguments, Instrumentation instrumentation) {
    if (javaIsTooOld()) {
      System.err.println(needsNewerJava() + " The application runs UNFILTERED.");
      return;
    }
    try {
      Class.forName(LAUNCHER)
          .getMethod("attach", String.class, Instrumentation.class)
          .invoke(null, arguments, instrumentation);
    } catch (Throwable e) {
      // Whatever leaves premain aborts the JVM.
      System.err.println("[kafka-dedup] ERROR Cannot start. The application runs UNFILTERED.");
      e.printStackTrace();
    }
  }

  /** Runs under {@code java -jar}. */
  public static void main(String[] arguments) throws Throwable {
    if (javaIsTooOld()) {
      System.err.println(needsNewerJava());
      System.exit(1);
    }
    try {
      Class.forName(LAUNCHER).getMethod("command", String[].class).invoke(null, (Object) arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private static boolean javaIsTooOld() {
    String version = javaVersion();
    return version.startsWith("1.") || version.equals("9") || version.equals("10");
  }

  private static String needsNewerJava() {
    return "[kafka-dedup] ERROR This needs Java 11 or later, and has " + javaVersion() + ".";
  }

  private static String javaVersion() {
    return System.getProperty("java.specification.version");
  }
}
