package io.kafkadedup.internal.spring;

import io.kafkadedup.internal.config.DedupSettings;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.ContainerProperties.AckMode;
import org.springframework.kafka.listener.DelegatingMessageListener;
import org.springframework.kafka.listener.ListenerType;
import org.springframework.kafka.listener.ListenerUtils;
import org.springframework.kafka.listener.adapter.AbstractFilteringMessageListener;
import org.springframework.kafka.listener.adapter.BatchMessagingMessageListenerAdapter;
import org.springframework.kafka.listener.adapter.MessagingMessageListenerAdapter;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.messaging.handler.HandlerMethod;
import org.springframework.scheduling.annotation.Async;

/**
 * Finds the listeners that cannot be guarded safely: those that can return normally although their
 * record has not been handled. Its id would be done, and a retry or a resend would be skipped.
 */
final class ListenerValidator {
  private final ContainerProperties properties;

  /**
   * Without ids, only the same record is ever skipped, which the container would have committed.
   */
  private final boolean hasIds;

  ListenerValidator(ContainerProperties properties, DedupSettings settings) {
    this.properties = properties;
    this.hasIds = settings.hasIdSource();
  }

  /** Why the listener cannot be guarded, or null if it can. */
  @Nullable String findProblem(Object listener, Map<String, ?> configuration) {
    if (configuration.get("group.id") == null) {
      return "it has no group.id, so Spring never counts its records as acknowledged. Give it one";
    } else if (hasTransactions()) {
      return "its container runs transactions, which commit after the listener has returned."
          + " Put @Transactional on the listener instead, or use the filter";
    } else if (String.valueOf(configuration.get("enable.auto.commit"))
        .trim()
        .equalsIgnoreCase("true")) {
      return "it has enable.auto.commit=true, which can commit a record that is still waiting for"
          + " its id. Leave that setting out";
    }
    Object inner = listener;
    for (Object next = listener; next != null; next = delegateOf(inner)) {
      inner = next;
      if (hasIds && inner instanceof AbstractFilteringMessageListener) {
        return "it has a RecordFilterStrategy, so a record that is filtered out would make its id"
            + " done. Filter in a RecordInterceptor, or leave dedup.unique.key out";
      }
    }
    if (inner.getClass().getName().startsWith("org.springframework.integration.")) {
      return "it belongs to Spring Integration or Spring Cloud Stream, whose error channel hides"
          + " failures. Use the filter";
    } else if (inner instanceof MessagingMessageListenerAdapter) {
      return findProblem((MessagingMessageListenerAdapter<?, ?>) inner);
    }
    ListenerType type = ListenerUtils.determineListenerType(inner);
    return isManual() && (type == ListenerType.SIMPLE || type == ListenerType.CONSUMER_AWARE)
        ? commitsByItself()
        : null;
  }

  @SuppressWarnings({"deprecation", "removal"}) // Applications still use the older setter.
  private boolean hasTransactions() {
    return properties.getKafkaAwareTransactionManager() != null
        || properties.getTransactionManager() != null;
  }

  static @Nullable Object delegateOf(Object listener) {
    Object target = AopProxyUtils.getSingletonTarget(listener);
    return target == null && listener instanceof DelegatingMessageListener
        ? ((DelegatingMessageListener<?>) listener).getDelegate()
        : target;
  }

  /** An annotated method. Spring has no getters for what matters here. */
  private @Nullable String findProblem(MessagingMessageListenerAdapter<?, ?> adapter) {
    if (field(adapter, "errorHandler") != null) {
      return "it has an errorHandler of its own, which can hide a failure. Use the container's"
          + " error handler";
    } else if (adapter instanceof BatchMessagingMessageListenerAdapter
        && field(adapter, "batchToRecordAdapter") != null) {
      return "it has a BatchToRecordAdapter, which hides failures. Use a record listener";
    }
    for (Method method : methodsOf(adapter)) {
      List<Class<?>> parameters = Arrays.asList(method.getParameterTypes());
      if (method.getReturnType() != void.class) {
        return "its method "
            + method.getName()
            + " returns a result. A skipped record would get no reply, and an asynchronous result"
            + " is acknowledged even if it fails. Return void, and use an Acknowledgment for work"
            + " on other threads";
      } else if (!isManual() && isAsync(method)) {
        return "its method "
            + method.getName()
            + " is @Async, so it returns before the work is done. Use a manual ack mode, and acknowledge at its end";
      } else if (isManual()
          && parameters.contains(Consumer.class)
          && !parameters.contains(Acknowledgment.class)) {
        return commitsByItself();
      }
    }
    return null;
  }

  private static boolean isAsync(Method method) {
    return AnnotatedElementUtils.hasAnnotation(method, Async.class)
        || AnnotatedElementUtils.hasAnnotation(method.getDeclaringClass(), Async.class);
  }

  private boolean isManual() {
    return properties.getAckMode() == AckMode.MANUAL
        || properties.getAckMode() == AckMode.MANUAL_IMMEDIATE;
  }

  private static String commitsByItself() {
    return "its ack mode is manual, and it takes no Acknowledgment, so nothing would tell when a"
        + " record is handled. Commit through an Acknowledgment";
  }

  private static List<Method> methodsOf(MessagingMessageListenerAdapter<?, ?> adapter) {
    Object handler = field(adapter, "handlerMethod");
    Object single = handler == null ? null : field(handler, "invokerHandlerMethod");
    Object several = handler == null ? null : field(handler, "delegatingHandler");
    Object handlers = several == null ? null : field(several, "handlers");
    List<Method> methods = new ArrayList<>();
    if (single != null) {
      methods.add(((HandlerMethod) single).getMethod());
    } else if (handlers != null) {
      ((List<?>) handlers).forEach(each -> methods.add(((HandlerMethod) each).getMethod()));
    }
    return methods;
  }

  /** Throws if this version of Spring has no such field, so that nothing is guarded on a guess. */
  static @Nullable Object field(Object owner, String name) {
    return new DirectFieldAccessor(owner).getPropertyValue(name);
  }
}
