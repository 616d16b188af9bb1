/** The bean that makes {@code dedup.once=true} work in a Spring application. */
@NullMarked
package io.kafkadedup.spring;

import org.jspecify.annotations.NullMarked;
