package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.config.Settings;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The attributes that metrics and spans share. Their names are kept for good. */
final class Labels {
  static final String ACTION = "dedup.action";

  private Labels() {}

  static Attributes ofTopic(Settings settings, String topic) {
    return base(settings, settings.group()).put("messaging.destination.name", topic).build();
  }

  /** The group is left out where several may share what is measured. */
  static Attributes ofCache(Settings settings, @Nullable String group) {
    return base(settings, group).put("dedup.cache.method", settings.cacheMethod()).build();
  }

  static Attributes with(Attributes attributes, String name, Enum<?> value) {
    return attributes.toBuilder().put(name, value.name().toLowerCase(Locale.ROOT)).build();
  }

  private static AttributesBuilder base(Settings settings, @Nullable String group) {
    AttributesBuilder attributes = Attributes.builder().put("messaging.system", "kafka");
    if (group != null) {
      attributes.put("messaging.consumer.group.name", group);
    }
    String namespace = settings.namespace();
    if (namespace != null) {
      attributes.put("dedup.namespace", namespace);
    }
    return attributes;
  }
}
