package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.object.PossibleDefault.DefaultKind;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads an application class that no other adapter handles: a bean, a record, a Kotlin or Scala
 * class. The path segment {@code id} is read through the first of {@code getId()}, {@code isId()},
 * {@code id()} and the field {@code id}. A bean that is hashed as a whole counts by its instance
 * fields, and no getter is called.
 */
final class BeanAdapter implements TypeAdapter {
  /**
   * Stands for the value of a field that reflection cannot read. Hashing it gives {@code
   * UNREADABLE}, so the bean is no id. Leaving the field out would make beans that differ only in
   * it duplicates.
   */
  private static final Object INACCESSIBLE = new Object();

  private final Class<?> type;
  private final List<Field> fields = new ArrayList<>();
  private final List<String> inaccessibleFields = new ArrayList<>();

  /** For each of the {@link #fields}, see {@link Subtypes#declaredIn}. */
  private final List<@Nullable Set<Class<?>>> declaredClasses = new ArrayList<>();

  private final boolean classAlwaysCounts;

  /**
   * Maps each name from {@code @JsonProperty} or {@code @SerializedName} to the member's Java name.
   */
  private final Map<String, String> javaNames;

  /** Caches how each name is read. The names come from {@code unique.key}, so there are few. */
  private final Map<String, BeanProperty> properties = new ConcurrentHashMap<>();

  BeanAdapter(Class<?> type) {
    this.type = type;
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers()) || field.getName().startsWith("this$")) {
          continue;
        }
        // Do not try the JDK's fields: Java 11 would open them, but print an "illegal reflective
        // access" warning in the application's output.
        if (!TypeAdapterRegistry.isFromJdk(owner) && field.trySetAccessible()) {
          fields.add(field);
          declaredClasses.add(Subtypes.declaredIn(field));
        } else {
          inaccessibleFields.add(field.getName());
        }
      }
    }
    javaNames = SerializedNames.of(type, fields);
    // An object without fields, such as a Kotlin or Scala object, has nothing but its class.
    classAlwaysCounts = fields.isEmpty() || Subtypes.isAlternative(type);
  }

  /** Whether the class is part of the digest even where no field's declaration calls for it. */
  boolean classAlwaysCounts() {
    return classAlwaysCounts;
  }

  @Override
  public String typeName(Object object) {
    return type.getName();
  }

  @Override
  public boolean dropsUnknownFields() {
    return true;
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
    List<Map.Entry<?, ?>> members = new ArrayList<>(fieldValues(object));
    for (String name : inaccessibleFields) {
      members.add(TypeAdapter.entry(name, INACCESSIBLE));
    }
    return members.iterator();
  }

  List<FieldValue> fieldValues(Object object) throws IllegalAccessException {
    List<FieldValue> values = new ArrayList<>(fields.size());
    for (int i = 0; i < fields.size(); i++) {
      Field field = fields.get(i);
      values.add(new FieldValue(field, read(field, object), declaredClasses.get(i)));
    }
    return values;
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

  /**
   * Resolves a name. If it is one member's Java name and another's serialized name, the Java name
   * wins.
   */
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

  /** A member of a bean, with what its declaration says. */
  @SuppressWarnings("serial")
  static final class FieldValue extends SimpleImmutableEntry<String, @Nullable Object> {
    /** See {@link Subtypes#declaredIn}. */
    final @Nullable Set<Class<?>> declaredClasses;

    private final Field field;

    FieldValue(Field field, @Nullable Object value, @Nullable Set<Class<?>> declaredClasses) {
      super(field.getName(), value);
      this.field = field;
      this.declaredClasses = declaredClasses;
    }

    boolean isSerializable() {
      return !field.isSynthetic() && !Modifier.isTransient(field.getModifiers());
    }
  }

  /** The field and the accessors through which one name can be read. */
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
      // A recursive search visits objects that the user never thought of, where a method such as
      // next() may have side effects. So a search prefers the field, and otherwise calls only
      // getX() or isX().
      Method method = !inSearch ? anyAccessor : field == null ? getter : null;
      if (method == null) {
        return field == null ? ABSENT : BeanAdapter.read(field, object);
      }
      Object value = method.invoke(object);
      if (method.getReturnType().isPrimitive()) {
        return PossibleDefault.ifZero(value);
      }
      // A getter may return an unset primitive field as a Long or a String. That is still a
      // possible default, and so no id.
      boolean boxesADefault =
          field != null
              && field.getType().isPrimitive()
              && BeanAdapter.read(field, object) instanceof PossibleDefault;
      return boxesADefault && value != null ? new PossibleDefault(value, DefaultKind.ZERO) : value;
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
