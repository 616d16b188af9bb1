package io.kafkadedup;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.SortedSet;
import java.util.TreeSet;

/** Describes a class as its users' code depends on it, in lines that start with its name. */
final class PublicMembers {
  /** Marks a method that a user's implementation must have. */
  private static final String DEMANDS = " demands ";

  private final SortedSet<String> lines = new TreeSet<>();
  private final Class<?> type;

  private PublicMembers(Class<?> type) {
    this.type = type;
  }

  static SortedSet<String> of(Class<?> type) {
    PublicMembers members = new PublicMembers(type);
    if (Modifier.isPublic(type.getModifiers())) {
      members.describe();
    }
    return members.lines;
  }

  private void describe() {
    add(type.isInterface() ? " is an interface" : " is a class");
    if (!Modifier.isFinal(type.getModifiers())) {
      add(" is not final");
    }
    supertypes(type);
    for (Constructor<?> constructor : type.getConstructors()) {
      add(" has new" + signature(constructor));
    }
    for (Field field : type.getFields()) {
      if (isOurs(field)) {
        add(" has " + typed(field, field.getGenericType()));
      }
    }
    for (Method method : type.getMethods()) {
      String text = typed(method, method.getGenericReturnType()) + signature(method);
      if (isOurs(method)) {
        add(" has " + text);
      }
      if (Modifier.isAbstract(method.getModifiers())) {
        add(DEMANDS + text);
      }
    }
  }

  private void supertypes(Class<?> of) {
    for (Class<?> face : of.getInterfaces()) {
      add(" extends " + face.getName());
      supertypes(face);
    }
    Class<?> parent = of.getSuperclass();
    if (parent != null && parent != Object.class && parent != Enum.class) {
      add(" extends " + parent.getName());
      supertypes(parent);
    }
  }

  private void add(String fact) {
    lines.add(type.getName() + fact.replaceAll("\\bjava\\.(lang|util)\\.(?=[A-Z])", ""));
  }

  private static boolean isOurs(Member member) {
    return !member.isSynthetic()
        && member.getDeclaringClass().getName().startsWith("io.kafkadedup.");
  }

  private static String typed(Member member, Type result) {
    return (Modifier.isStatic(member.getModifiers()) ? "static " : "")
        + result.getTypeName()
        + " "
        + member.getName();
  }

  private static String signature(Executable member) {
    String thrown = names(member.getGenericExceptionTypes());
    return "("
        + names(member.getGenericParameterTypes())
        + ")"
        + (thrown.isEmpty() ? "" : " throws " + thrown);
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(joining(", "));
  }
}
