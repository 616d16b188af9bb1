package io.kafkadedup.internal.locate.object;

import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reads the names that Jackson's {@code JsonProperty} and {@code JsonNaming} and Gson's {@code
 * SerializedName} give.
 */
final class SerializedNames {
  private final Map<String, String> javaNames = new HashMap<>();
  private final Set<String> ambiguous = new HashSet<>();

  private SerializedNames() {}

  /**
   * Maps serialized names to Java names. A serialized name that two members share is left out,
   * because reading the wrong one could give different records the same id.
   */
  static Map<String, String> of(Class<?> type, List<Field> fields) {
    SerializedNames names = new SerializedNames();
    try {
      for (Field field : fields) {
        names.add(field.getAnnotations(), field.getName());
      }
      for (Method method : type.getMethods()) {
        if (method.getParameterCount() == 0 || method.getName().startsWith("set")) {
          names.add(method.getAnnotations(), property(method.getName(), fields));
        }
      }
      // Only a class compiled with -parameters says which member a parameter is for.
      for (Constructor<?> constructor : type.getDeclaredConstructors()) {
        for (Parameter parameter : constructor.getParameters()) {
          if (parameter.isNamePresent()) {
            names.add(parameter.getAnnotations(), parameter.getName());
          }
        }
      }
      names.addByStrategy(type, fields);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError ignored) {
      // A signature may name a class that is missing. The Java names still work.
    }
    names.javaNames.keySet().removeAll(names.ambiguous);
    return names.javaNames;
  }

  private void add(Annotation[] annotations, String javaName) throws ReflectiveOperationException {
    for (Annotation annotation : annotations) {
      Class<? extends Annotation> kind = annotation.annotationType();
      if (kind.getName().endsWith(".jackson.annotation.JsonProperty")
          || kind.getName().endsWith(".gson.annotations.SerializedName")) {
        String name = (String) kind.getMethod("value").invoke(annotation);
        String earlier = name.isEmpty() ? null : javaNames.put(name, javaName);
        if (earlier != null && !earlier.equals(javaName)) {
          ambiguous.add(name);
        }
      }
    }
  }

  /** Asks the class's naming strategy for the name of each field that has none yet. */
  private void addByStrategy(Class<?> type, List<Field> fields)
      throws ReflectiveOperationException {
    Annotation naming = Supertypes.annotation(type, ".databind.annotation.JsonNaming");
    if (naming == null) {
      return;
    }
    Class<?> strategy = (Class<?>) naming.annotationType().getMethod("value").invoke(naming);
    Object instance = strategy.getConstructor().newInstance();
    for (Method method : strategy.getMethods()) {
      if (method.getName().equals("nameForField")) {
        for (Field field : fields) {
          if (!javaNames.containsValue(field.getName())) {
            // Jackson's own strategies look only at the name, which is the last argument.
            String name = (String) method.invoke(instance, null, null, field.getName());
            javaNames.putIfAbsent(name, field.getName());
          }
        }
      }
    }
  }

  /** {@code orderId} for {@code getOrderId}, and for a record's {@code orderId}. */
  private static String property(String method, List<Field> fields) {
    if (fields.stream().anyMatch(field -> field.getName().equals(method))) {
      return method;
    }
    return Stream.of("get", "set", "is")
        .filter(verb -> method.matches(verb + "\\p{Lu}.*"))
        .map(verb -> method.substring(verb.length()))
        .map(name -> Character.toLowerCase(name.charAt(0)) + name.substring(1))
        .findAny()
        .orElse(method);
  }
}
