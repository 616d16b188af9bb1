package io.kafkadedup.internal.locate.object;

import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says where a bean can be of several classes, so that its class must count in its digest. If it
 * did not, {@code Cancelled(7)} would be dropped as a copy of {@code Paid(7)}. Elsewhere the class
 * stays out, so that a bean is the same id as its JSON.
 */
final class Subtypes {
  /** Null before Java 17. */
  private static final @Nullable Method IS_SEALED =
      Supertypes.optionalMethod(Class.class, "isSealed");

  /** Their sealed types are tuples and JSON nodes, whose fields tell them apart. */
  private static final Set<String> STRUCTURAL_PACKAGES =
      Set.of("scala", "kotlinx.serialization.json");

  private Subtypes() {}

  /** Whether the class itself shows that it is one of several alternatives. */
  static boolean isAlternative(Class<?> type) {
    // Kotlin and Scala leave no mark of "sealed" that plain reflection can read. But they keep a
    // sealed type in its subtypes' package, so any abstract supertype there is taken for one.
    boolean mayBeSealed =
        (Supertypes.annotation(type, "kotlin.Metadata") != null
                || Supertypes.find(type, "scala.Product") != null)
            && !STRUCTURAL_PACKAGES.contains(type.getPackageName());
    return Supertypes.all(type)
        .filter(parent -> parent != type && !TypeAdapterRegistry.isFromJdk(parent))
        .anyMatch(
            parent ->
                isSealed(parent)
                    || listsSubtypes(parent)
                    || (mayBeSealed
                        && Modifier.isAbstract(parent.getModifiers())
                        && parent.getPackageName().equals(type.getPackageName())));
  }

  /**
   * The classes that a field's declaration names, such as {@code List} and {@code Event} for {@code
   * List<Event>}. A bean of any other class in that field is a subtype. Null if the declaration has
   * a type variable, whose class is named where the field's owner is declared.
   */
  static @Nullable Set<Class<?>> declaredIn(Field field) {
    Set<Class<?>> classes = new HashSet<>();
    try {
      return collect(field.getGenericType(), classes) ? classes : null;
    } catch (RuntimeException | LinkageError e) {
      // The signature names a class that is missing.
      return Set.of(field.getType());
    }
  }

  private static boolean collect(Type type, Set<Class<?>> classes) {
    if (type instanceof Class) {
      Class<?> component = ((Class<?>) type).getComponentType();
      classes.add((Class<?>) type);
      return component == null || collect(component, classes);
    } else if (type instanceof ParameterizedType) {
      ParameterizedType generic = (ParameterizedType) type;
      return Stream.concat(
              Stream.of(generic.getRawType()), Arrays.stream(generic.getActualTypeArguments()))
          .allMatch(part -> collect(part, classes));
    } else if (type instanceof WildcardType) {
      return collect(((WildcardType) type).getUpperBounds()[0], classes);
    } else if (type instanceof GenericArrayType) {
      return collect(((GenericArrayType) type).getGenericComponentType(), classes);
    }
    return !(type instanceof TypeVariable);
  }

  private static boolean isSealed(Class<?> type) {
    try {
      return IS_SEALED != null && (boolean) IS_SEALED.invoke(type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Class.isSealed is public, and throws nothing", e);
    }
  }

  private static boolean listsSubtypes(Class<?> type) {
    for (Annotation annotation : type.getDeclaredAnnotations()) {
      if (annotation.annotationType().getSimpleName().matches("JsonTypeInfo|JsonSubTypes")) {
        return true;
      }
    }
    return false;
  }
}
