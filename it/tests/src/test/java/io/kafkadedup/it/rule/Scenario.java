package io.kafkadedup.it.rule;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a method of {@link Scenarios} that is run. It passes if it returns. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@interface Scenario {
  /** The kinds of rebalance under which it holds. */
  Protocol[] protocols() default {Protocol.EAGER, Protocol.COOPERATIVE, Protocol.CONSUMER};

  /** The values of {@code cache.method} under which it holds. */
  String[] caches() default {"redis", "kafka"};
}
