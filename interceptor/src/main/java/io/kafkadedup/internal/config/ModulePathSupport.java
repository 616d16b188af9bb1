package io.kafkadedup.internal.config;

import java.io.PrintWriter;
import java.util.spi.ToolProvider;

/**
 * Lets the thin jar work on the module path as it does on the class path.
 *
 * <p>An application that only names the interceptor in a setting does not require our module, and
 * the JVM would leave it out. But the JVM loads every module that provides a service of the JDK, so
 * we provide a harmless one: a tool that prints the version.
 */
public final class ModulePathSupport implements ToolProvider {

  /**
   * Lets our module read optional libraries such as Lettuce, on the module path or the class path.
   */
  static void readOptionalLibraries() {
    Module self = ModulePathSupport.class.getModule();
    if (self.isNamed() && self.getLayer() != null) {
      self.getLayer().modules().forEach(other -> self.addReads(other));
      self.addReads(self.getClassLoader().getUnnamedModule());
    }
  }

  @Override
  public String name() {
    return "kafka-dedup";
  }

  @Override
  public int run(PrintWriter out, PrintWriter err, String... arguments) {
    out.println(ModulePathSupport.class.getModule().getDescriptor().toNameAndVersion());
    return 0;
  }
}
