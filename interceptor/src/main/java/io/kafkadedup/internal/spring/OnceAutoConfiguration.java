package io.kafkadedup.internal.spring;

import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.GenericBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;

/**
 * Spring Boot imports this into every application that has our jar. It declares the bean that a
 * plain Spring application declares itself, if Spring Kafka 3.3 or later is there.
 */
public final class OnceAutoConfiguration implements ImportBeanDefinitionRegistrar {
  private static final String BEAN_CLASS = "io.kafkadedup.spring.OnceListeners";

  /** It came with 3.3. */
  private static final String SPRING_KAFKA_CLASS =
      "org.springframework.kafka.event.ConcurrentContainerStoppedEvent";

  @Override
  public void registerBeanDefinitions(AnnotationMetadata importing, BeanDefinitionRegistry beans) {
    if (ClassUtils.isPresent(SPRING_KAFKA_CLASS, getClass().getClassLoader())
        && !beans.containsBeanDefinition(BEAN_CLASS)) {
      GenericBeanDefinition bean = new GenericBeanDefinition();
      bean.setBeanClassName(BEAN_CLASS);
      bean.setRole(GenericBeanDefinition.ROLE_INFRASTRUCTURE);
      beans.registerBeanDefinition(BEAN_CLASS, bean);
    }
  }
}
