package io.kafkadedup.agent.inject;

import static net.bytebuddy.jar.asm.Opcodes.ACC_ABSTRACT;
import static net.bytebuddy.jar.asm.Opcodes.ACC_INTERFACE;
import static net.bytebuddy.jar.asm.Opcodes.ACC_NATIVE;
import static net.bytebuddy.jar.asm.Opcodes.ACC_PRIVATE;
import static net.bytebuddy.jar.asm.Opcodes.ACC_STATIC;
import static net.bytebuddy.jar.asm.Opcodes.ACC_SYNCHRONIZED;
import static net.bytebuddy.jar.asm.Opcodes.ACC_SYNTHETIC;
import static net.bytebuddy.jar.asm.Opcodes.ACONST_NULL;
import static net.bytebuddy.jar.asm.Opcodes.ALOAD;
import static net.bytebuddy.jar.asm.Opcodes.ASTORE;
import static net.bytebuddy.jar.asm.Opcodes.ATHROW;
import static net.bytebuddy.jar.asm.Opcodes.CHECKCAST;
import static net.bytebuddy.jar.asm.Opcodes.DUP;
import static net.bytebuddy.jar.asm.Opcodes.F_NEW;
import static net.bytebuddy.jar.asm.Opcodes.IFNULL;
import static net.bytebuddy.jar.asm.Opcodes.ILOAD;
import static net.bytebuddy.jar.asm.Opcodes.INVOKEINTERFACE;
import static net.bytebuddy.jar.asm.Opcodes.INVOKESPECIAL;
import static net.bytebuddy.jar.asm.Opcodes.INVOKESTATIC;
import static net.bytebuddy.jar.asm.Opcodes.RETURN;
import static net.bytebuddy.jar.asm.Opcodes.SWAP;
import static net.bytebuddy.jar.asm.Opcodes.TOP;
import static net.bytebuddy.utility.OpenedClassReader.ASM_API;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import net.bytebuddy.jar.asm.AnnotationVisitor;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Type;
import net.bytebuddy.jar.asm.TypePath;
import org.jspecify.annotations.Nullable;

/**
 * Moves a method's code into a private method, and gives the method this code instead. It keeps its
 * annotations, so frameworks still find it.
 *
 * <pre>{@code
 * Consumer<Throwable> end = ConfigHook.guards.apply(new Object[] {Billing.class, name, argument});
 * if (end != null) {
 *   try {
 *     charge$unguarded(arguments);
 *   } catch (Throwable e) {
 *     end.accept(e);
 *     throw e;
 *   }
 *   end.accept(null);
 * }
 * }</pre>
 */
final class MethodGuardVisitor extends ClassVisitor {
  private static final Type RECORD =
      Type.getObjectType("org/apache/kafka/clients/consumer/ConsumerRecord");
  private static final String SUFFIX = "$unguarded";
  private static final String THROWABLE = "java/lang/Throwable";

  private final ClassReader reader;
  private final String fullName;
  private final String methodName;
  private final boolean hasIdSource;
  private boolean found;

  private MethodGuardVisitor(
      ClassVisitor next, ClassReader reader, String fullName, boolean hasIdSource) {
    super(ASM_API, next);
    this.reader = reader;
    this.fullName = fullName;
    this.methodName = fullName.substring(fullName.indexOf('#') + 1);
    this.hasIdSource = hasIdSource;
  }

  /** Throws {@link IllegalArgumentException}, with the reason, if the method cannot be guarded. */
  static byte[] addTo(byte[] code, String fullName, boolean hasIdSource) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    ClassReader reader = new ClassReader(code);
    MethodGuardVisitor visitor = new MethodGuardVisitor(writer, reader, fullName, hasIdSource);
    reader.accept(visitor, 0);
    require(visitor.found, "its class declares no such method");
    return writer.toByteArray();
  }

  @Override
  public AnnotationVisitor visitAnnotation(String type, boolean visible) {
    refuseTransactional(type);
    return super.visitAnnotation(type, visible);
  }

  /**
   * The id would be done before the commit, and the retry after a failed commit would be skipped.
   */
  private static void refuseTransactional(String annotation) {
    require(
        !annotation.endsWith("Transactional;"),
        "it is @Transactional, and that commits after it has returned. Name the method that calls it");
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    if (!name.equals(methodName) || (access & ACC_SYNTHETIC) != 0) {
      return super.visitMethod(access, name, descriptor, signature, exceptions);
    }
    require(!found, "its class has several methods of that name");
    found = true;
    require(
        (access & (ACC_ABSTRACT | ACC_NATIVE)) == 0,
        "it has no code; name the class that implements it");
    require(Type.getReturnType(descriptor).equals(Type.VOID_TYPE), "it must return void");
    List<Type> parameters = List.of(Type.getArgumentTypes(descriptor));
    int recordIndex = parameters.indexOf(RECORD);
    require(
        recordIndex >= 0 || (!parameters.isEmpty() && parameters.get(0).getSort() >= Type.ARRAY),
        "it must take a ConsumerRecord, or an object as its first argument");
    require(
        recordIndex >= 0 || hasIdSource, "it takes no ConsumerRecord, so it needs a unique.key");

    require(
        parameters.stream().noneMatch(type -> type.getClassName().endsWith("Acknowledgment")),
        "it takes an Acknowledgment, so its return does not mean that it has handled the record");

    MethodVisitor guarded =
        super.visitMethod(access & ~ACC_SYNCHRONIZED, name, descriptor, signature, exceptions);
    int hidden = ACC_PRIVATE | ACC_SYNTHETIC | (access & (ACC_STATIC | ACC_SYNCHRONIZED));
    return new MethodVisitor(
        ASM_API, super.visitMethod(hidden, name + SUFFIX, descriptor, null, null)) {
      @Override
      public void visitParameter(String parameter, int flags) {
        guarded.visitParameter(parameter, flags);
      }

      @Override
      public AnnotationVisitor visitAnnotation(String type, boolean visible) {
        refuseTransactional(type);
        return guarded.visitAnnotation(type, visible);
      }

      @Override
      public AnnotationVisitor visitTypeAnnotation(
          int target, TypePath path, String type, boolean visible) {
        return guarded.visitTypeAnnotation(target, path, type, visible);
      }

      @Override
      public void visitAnnotableParameterCount(int count, boolean visible) {
        guarded.visitAnnotableParameterCount(count, visible);
      }

      @Override
      public AnnotationVisitor visitParameterAnnotation(int index, String type, boolean visible) {
        return guarded.visitParameterAnnotation(index, type, visible);
      }

      @Override
      public void visitEnd() {
        super.visitEnd();
        writeGuardedCode(guarded, (access & ACC_STATIC) != 0, descriptor, Math.max(0, recordIndex));
      }
    };
  }

  private void writeGuardedCode(
      MethodVisitor code, boolean isStatic, String descriptor, int idIndex) {
    Type[] parameters = Type.getArgumentTypes(descriptor);
    int[] slots = new int[parameters.length + 1];
    slots[0] = isStatic ? 0 : 1;
    for (int i = 0; i < parameters.length; i++) {
      slots[i + 1] = slots[i] + parameters[i].getSize();
    }
    int endSlot = slots[parameters.length];
    Label start = new Label();
    Label returned = new Label();
    Label skipped = new Label();
    Label failed = new Label();

    code.visitCode();
    code.visitTryCatchBlock(start, returned, failed, THROWABLE);
    HookInstructions.callGuards(
        code,
        () -> code.visitLdcInsn(Type.getObjectType(reader.getClassName())),
        () -> code.visitLdcInsn(fullName),
        () -> code.visitVarInsn(ALOAD, slots[idIndex]));
    code.visitTypeInsn(CHECKCAST, Type.getInternalName(Consumer.class));
    code.visitInsn(DUP);
    code.visitVarInsn(ASTORE, endSlot);
    code.visitJumpInsn(IFNULL, skipped);

    code.visitLabel(start);
    if (!isStatic) {
      code.visitVarInsn(ALOAD, 0);
    }
    for (int i = 0; i < parameters.length; i++) {
      code.visitVarInsn(parameters[i].getOpcode(ILOAD), slots[i]);
    }
    code.visitMethodInsn(
        isStatic ? INVOKESTATIC : INVOKESPECIAL,
        reader.getClassName(),
        methodName + SUFFIX,
        descriptor,
        (reader.getAccess() & ACC_INTERFACE) != 0);
    code.visitLabel(returned);
    code.visitVarInsn(ALOAD, endSlot);
    code.visitInsn(ACONST_NULL);
    HookInstructions.call(
        code, INVOKEINTERFACE, Consumer.class, "accept", void.class, Object.class);
    code.visitLabel(skipped);
    code.visitFrame(F_NEW, 0, new Object[0], 0, new Object[0]);
    code.visitInsn(RETURN);

    Object[] locals = new Object[endSlot + 1];
    Arrays.fill(locals, TOP);
    locals[endSlot] = Type.getInternalName(Consumer.class);
    code.visitLabel(failed);
    code.visitFrame(F_NEW, locals.length, locals, 1, new Object[] {THROWABLE});
    code.visitInsn(DUP);
    code.visitVarInsn(ALOAD, endSlot);
    code.visitInsn(SWAP);
    HookInstructions.call(
        code, INVOKEINTERFACE, Consumer.class, "accept", void.class, Object.class);
    code.visitInsn(ATHROW);
    code.visitMaxs(0, 0);
    code.visitEnd();
  }

  private static void require(boolean condition, String reason) {
    if (!condition) {
      throw new IllegalArgumentException(reason);
    }
  }
}
