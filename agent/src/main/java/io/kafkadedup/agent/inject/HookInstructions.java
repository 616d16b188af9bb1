package io.kafkadedup.agent.inject;

import static net.bytebuddy.jar.asm.Opcodes.AASTORE;
import static net.bytebuddy.jar.asm.Opcodes.ACONST_NULL;
import static net.bytebuddy.jar.asm.Opcodes.ANEWARRAY;
import static net.bytebuddy.jar.asm.Opcodes.BIPUSH;
import static net.bytebuddy.jar.asm.Opcodes.CHECKCAST;
import static net.bytebuddy.jar.asm.Opcodes.DUP;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEINTERFACE;
import static net.bytebuddy.jar.asm.Opcodes.INVOKESTATIC;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEVIRTUAL;

import io.kafkadedup.agent.boot.ConfigHook;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.function.Function;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Type;

/** Writes the instructions by which a patched class reaches {@link ConfigHook}. */
final class HookInstructions {
  private HookInstructions() {}

  /** Pushes one of its fields, which it finds by reflection through the system class loader. */
  static void pushHook(MethodVisitor code, String field, Class<?> type) {
    call(code, INVOKESTATIC, ClassLoader.class, "getSystemClassLoader", ClassLoader.class);
    code.visitLdcInsn(ConfigHook.class.getName());
    call(code, INVOKEVIRTUAL, ClassLoader.class, "loadClass", Class.class, String.class);
    code.visitLdcInsn(field);
    call(code, INVOKEVIRTUAL, Class.class, "getField", Field.class, String.class);
    code.visitInsn(ACONST_NULL);
    call(code, INVOKEVIRTUAL, Field.class, "get", Object.class, Object.class);
    code.visitTypeInsn(CHECKCAST, Type.getInternalName(type));
  }

  /**
   * Calls {@link ConfigHook#guards} with an array of what each step pushes, and leaves its result.
   */
  static void callGuards(MethodVisitor code, Runnable... pushes) {
    pushHook(code, "guards", Function.class);
    code.visitIntInsn(BIPUSH, pushes.length);
    code.visitTypeInsn(ANEWARRAY, Type.getInternalName(Object.class));
    for (int i = 0; i < pushes.length; i++) {
      code.visitInsn(DUP);
      code.visitIntInsn(BIPUSH, i);
      pushes[i].run();
      code.visitInsn(AASTORE);
    }
    call(code, INVOKEINTERFACE, Function.class, "apply", Object.class, Object.class);
  }

  static void call(
      MethodVisitor code,
      int opcode,
      Class<?> owner,
      String name,
      Class<?> result,
      Class<?>... takes) {
    String descriptor = MethodType.methodType(result, takes).toMethodDescriptorString();
    code.visitMethodInsn(
        opcode, Type.getInternalName(owner), name, descriptor, owner.isInterface());
  }
}
