package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Any other class of the application: a bean, a record, a Kotlin or Scala class. */
final class BeanAdapter implements TypeAdapter {
  /** Stands for the value of a field that is closed to reflection. */
  private static final Object INACCESSIBLE = new Object();

  private final Class<?> type;
  private final List<Field> fields = new ArrayList<>();
  private final List<String> inaccessibleFields = new ArrayList<>();

  /** The Java names of members that are serialized under another, by that other name. */
  private final Map<String, String> javaNames;

  /** By the names in {@code unique.key}, which are few. */
  private final Map<String, BeanProperty> properties = new ConcurrentHashMap<>();

  BeanAdapter(Class<?> type) {
    this.type = type;
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers()) || field.getName().startsWith("this$")) {
          continue;
        }
        // Java 11 would open the JDK's fields, and print a warning in the application's name.
        if (!TypeAdapterRegistry.isFromJdk(owner) && field.trySetAccessible()) {
          fields.add(field);
        } else {
          inaccessibleFields.add(field.getName());
        }
      }
    }
    javaNames = SerializedNames.of(type, fields);
  }

  @Override
  public @Nullable Object member(Object object, String name, boolean inSearch)
      throws ReflectiveOperationException {
    BeanProperty property = properties.get(name);
    if (property == null) {
      property = properties.computeIfAbsent(name, this::property);
    }
    return property.read(object, inSearch);
  }

  @Override
  public Iterator<Map.Entry<?, ?>> members(Object object) throws IllegalAccessException {
    List<Map.Entry<?, ?>> members = new ArrayList<>(fields.size());
    for (Field field : fields) {
      members.add(TypeAdapter.entry(field.getName(), read(field, object)));
    }
    for (String name : inaccessibleFields) {
      members.add(TypeAdapter.entry(name, INACCESSIBLE));
    }
    return members.iterator();
  }

  @Override
  public @Nullable String alias(@Nullable String name) {
    for (Map.Entry<String, String> names : javaNames.entrySet()) {
      String alias = names.getKey();
      if (names.getValue().equals(name)
          && fields.stream().noneMatch(field -> field.getName().equals(alias))) {
        return alias;
      }
    }
    return null;
  }

  /** A Java name wins over a serialized one. */
  private BeanProperty property(String name) {
    BeanProperty own = new BeanProperty(name);
    String javaName = javaNames.get(name);
    return javaName == null || own.field != null || own.anyAccessor != null
        ? own
        : new BeanProperty(javaName);
  }

  Set<String> primitiveFields() {
    return fields.stream()
        .filter(field -> field.getType().isPrimitive())
        .map(Field::getName)
        .collect(Collectors.toSet());
  }

  private static @Nullable Object read(Field field, Object object) throws IllegalAccessException {
    Object value = field.get(object);
    return field.getType().isPrimitive() ? PossibleDefault.ifZero(value) : value;
  }

  /** The ways to read one name. */
  private final class BeanProperty {
    private final @Nullable Field field;
    private final @Nullable Method getter;
    private final @Nullable Method anyAccessor;

    BeanProperty(String name) {
      String capitalised = Character.toUpperCase(name.charAt(0)) + name.substring(1);
      Method get = accessor("get" + capitalised);
      field = fields.stream().filter(f -> f.getName().equals(name)).findFirst().orElse(null);
      getter = get != null ? get : accessor("is" + capitalised);
      anyAccessor = getter != null ? getter : accessor(name);
    }

    @Nullable Object read(Object object, boolean inSearch) throws ReflectiveOperationException {
      // A search meets objects that the user never thought of, where next() is no accessor.
      Method method = !inSearch ? anyAccessor : field == null ? getter : null;
      if (method == null) {
        return field == null ? ABSENT : BeanAdapter.read(field, object);
      }
      Object value = method.invoke(object);
      if (method.getReturnType().isPrimitive()) {
        return PossibleDefault.ifZero(value);
      }
      boolean boxesADefault =
          field != null
              && field.getType().isPrimitive()
              && BeanAdapter.read(field, object) instanceof PossibleDefault;
      return boxesADefault && value != null ? new PossibleDefault(value) : value;
    }

    private @Nullable Method accessor(String name) {
      Method method = Supertypes.optionalMethod(type, name);
      if (method == null
          || Modifier.isStatic(method.getModifiers())
          || method.getReturnType() == void.class
          || Supertypes.optionalMethod(Object.class, name) != null) {
        return null;
      }
      Class<?> owner = method.getDeclaringClass();
      boolean callable =
          TypeAdapterRegistry.isFromJdk(owner)
              ? Modifier.isPublic(owner.getModifiers())
              : method.trySetAccessible();
      return callable ? method : null;
    }
  }
}
