/** An ordinary Spring Boot application. */
@NullMarked
package io.kafkadedup.it.boot;

import org.jspecify.annotations.NullMarked;
