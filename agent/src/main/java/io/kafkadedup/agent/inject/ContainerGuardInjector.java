package io.kafkadedup.agent.inject;

import static net.bytebuddy.jar.asm.Opcodes.ALOAD;
import static net.bytebuddy.jar.asm.Opcodes.POP;
import static net.bytebuddy.utility.OpenedClassReader.ASM_API;

import io.kafkadedup.agent.boot.ConfigHook;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Map;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import org.jspecify.annotations.Nullable;

/** {@code once=true}: guards the listener of each Spring Kafka container as it starts. */
final class ContainerGuardInjector implements ClassFileTransformer {
  private static final String CONTAINER =
      "org.springframework.kafka.listener.AbstractMessageListenerContainer";
  private static final String TARGET = CONTAINER.replace('.', '/');
  private static final String GUARDS = "io.kafkadedup.internal.facade.SpringFacade";

  private final InterceptorInjector settings;
  private final UserClassResolver extensions;

  private ContainerGuardInjector(InterceptorInjector settings, UserClassResolver extensions) {
    this.settings = settings;
    this.extensions = extensions;
  }

  static void install(
      InterceptorInjector settings, UserClassResolver extensions, Instrumentation instrumentation) {
    ContainerGuardInjector injector = new ContainerGuardInjector(settings, extensions);
    ConfigHook.guards =
        call -> {
          injector.onStart(call[0]);
          return null;
        };
    instrumentation.addTransformer(injector);
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] code) {
    if (!TARGET.equals(name)) {
      return null;
    }
    try {
      ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
      new ClassReader(code).accept(new StartHookVisitor(writer), 0);
      return writer.toByteArray();
    } catch (RuntimeException | LinkageError e) {
      AgentLogger.STANDARD_ERROR.error(
          "Cannot hook into this version of Spring Kafka. Its listeners run UNGUARDED: " + e);
      return null;
    }
  }

  /** An application that nobody can rebuild must start, so a refusal is only logged. */
  private void onStart(Object container) {
    AgentLogger log = new AgentLogger(ClassLoaders.of(container.getClass()));
    try {
      guard(container, Class.forName(CONTAINER, false, ClassLoaders.of(container.getClass())));
    } catch (Throwable e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      log.error("A listener runs UNGUARDED, and WILL BE GIVEN DUPLICATES: " + cause);
    }
  }

  @SuppressWarnings("unchecked")
  private void guard(Object container, Class<?> type) throws Exception {
    ClassLoader application = ClassLoaders.of(type);
    Class<?> reader = IsolatedInterceptorFactory.of(type, null, application).loadClass(GUARDS);
    if (!(Boolean) reader.getMethod("mayNeedGuard", type).invoke(null, container)) {
      return;
    }
    var configuration =
        (Map<String, Object>) reader.getMethod("configurationOf", type).invoke(null, container);
    settings.addSettings(configuration);
    if (ConsumerExclusions.reason(configuration, List.of()) != null) {
      // The reason is logged when its consumer is created.
      return;
    }
    Class<?> spi = extensions.resolve(configuration, application);
    IsolatedInterceptorFactory library =
        IsolatedInterceptorFactory.of(
            type, spi, PrivateSdkLoader.supply(application, configuration));
    library
        .loadClass(GUARDS)
        .getMethod("guard", type, Map.class)
        .invoke(null, container, configuration);
    library.clearNettyThreadLocals();
  }

  /** Makes {@code start()} begin with a call of the hook. */
  private static final class StartHookVisitor extends ClassVisitor {
    StartHookVisitor(ClassVisitor next) {
      super(ASM_API, next);
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      MethodVisitor next = super.visitMethod(access, name, descriptor, signature, exceptions);
      if (!name.equals("start") || !descriptor.equals("()V")) {
        return next;
      }
      return new MethodVisitor(ASM_API, next) {
        @Override
        public void visitCode() {
          next.visitCode();
          HookInstructions.callGuards(next, () -> next.visitVarInsn(ALOAD, 0));
          next.visitInsn(POP);
        }
      };
    }
  }
}
