package io.kafkadedup.agent.inject;

import static net.bytebuddy.jar.asm.Opcodes.AASTORE;
import static net.bytebuddy.jar.asm.Opcodes.ALOAD;
import static net.bytebuddy.jar.asm.Opcodes.ANEWARRAY;
import static net.bytebuddy.jar.asm.Opcodes.ARETURN;
import static net.bytebuddy.jar.asm.Opcodes.ASTORE;
import static net.bytebuddy.jar.asm.Opcodes.BIPUSH;
import static net.bytebuddy.jar.asm.Opcodes.DUP;
import static net.bytebuddy.jar.asm.Opcodes.F_FULL;
import static net.bytebuddy.jar.asm.Opcodes.GOTO;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEINTERFACE;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEVIRTUAL;
import static net.bytebuddy.utility.OpenedClassReader.ASM_API;

import java.util.function.Consumer;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import org.jspecify.annotations.Nullable;

/**
 * Makes {@code AbstractConfig.getConfiguredInstances(key, type, overrides)} end with:
 *
 * <pre>{@code
 * try {
 *   Hook.listener.accept(new Object[] {this, type, overrides, result}); // by reflection
 * } catch (Throwable e) {
 *   e.printStackTrace();
 * }
 * return result;
 * }</pre>
 *
 * <p>It is written with ByteBuddy's visitors, because loading its annotation-driven API would take
 * most of the time that the agent may add to start-up.
 */
final class ConfigHookVisitor extends MethodVisitor {
  private static final String METHOD =
      "getConfiguredInstances(Ljava/lang/String;Ljava/lang/Class;Ljava/util/Map;)Ljava/util/List;";
  private static final String OBJECT = "java/lang/Object";
  private static final String LIST = "java/util/List";
  private static final String THROWABLE = "java/lang/Throwable";

  private static final Object[] LOCALS = {OBJECT, OBJECT, OBJECT, OBJECT, LIST};
  private static final int RESULT = 4;
  private static final int[] PASSED_LOCALS = {0, 2, 3, RESULT};

  private final Label exitCode = new Label();

  private ConfigHookVisitor(MethodVisitor next) {
    super(ASM_API, next);
  }

  static byte[] addTo(byte[] abstractConfig) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    new ClassReader(abstractConfig).accept(new HookedMethodFinder(writer), 0);
    return writer.toByteArray();
  }

  @Override
  public void visitInsn(int opcode) {
    if (opcode == ARETURN) {
      mv.visitJumpInsn(GOTO, exitCode);
    } else {
      mv.visitInsn(opcode);
    }
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    Label start = new Label();
    Label failed = new Label();
    mv.visitTryCatchBlock(start, failed, failed, THROWABLE);

    mv.visitLabel(exitCode);
    mv.visitFrame(F_FULL, RESULT, LOCALS, 1, new Object[] {LIST});
    mv.visitVarInsn(ASTORE, RESULT);
    mv.visitLabel(start);
    HookInstructions.pushHook(mv, "listener", Consumer.class);
    pushArguments();
    HookInstructions.call(mv, INVOKEINTERFACE, Consumer.class, "accept", void.class, Object.class);
    returnResult();

    mv.visitLabel(failed);
    mv.visitFrame(F_FULL, LOCALS.length, LOCALS, 1, new Object[] {THROWABLE});
    HookInstructions.call(mv, INVOKEVIRTUAL, Throwable.class, "printStackTrace", void.class);
    returnResult();
    mv.visitMaxs(maxStack, maxLocals);
  }

  private void pushArguments() {
    mv.visitIntInsn(BIPUSH, PASSED_LOCALS.length);
    mv.visitTypeInsn(ANEWARRAY, OBJECT);
    for (int i = 0; i < PASSED_LOCALS.length; i++) {
      mv.visitInsn(DUP);
      mv.visitIntInsn(BIPUSH, i);
      mv.visitVarInsn(ALOAD, PASSED_LOCALS[i]);
      mv.visitInsn(AASTORE);
    }
  }

  private void returnResult() {
    mv.visitVarInsn(ALOAD, RESULT);
    mv.visitInsn(ARETURN);
  }

  private static final class HookedMethodFinder extends ClassVisitor {
    private boolean found;

    HookedMethodFinder(ClassVisitor next) {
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
      if (!METHOD.equals(name.concat(descriptor))) {
        return next;
      }
      found = true;
      return new ConfigHookVisitor(next);
    }

    @Override
    public void visitEnd() {
      if (!found) {
        throw new IllegalStateException("AbstractConfig has no " + METHOD);
      }
    }
  }
}
