package io.kafkadedup.internal.report.jmx;

import java.util.regex.Pattern;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/** Builds an MBean's name from users' text. */
final class BeanName {
  private static final Pattern PLAIN = Pattern.compile("[\\w.-]+");

  private final StringBuilder name = new StringBuilder("io.kafkadedup:type=");

  BeanName(String type) {
    name.append(type);
  }

  /** Adds the key, unless it has no value. */
  BeanName with(String key, @Nullable String value) {
    if (value != null) {
      name.append(',').append(key).append('=');
      name.append(PLAIN.matcher(value).matches() ? value : ObjectName.quote(value));
    }
    return this;
  }

  @Override
  public String toString() {
    return name.toString();
  }
}
