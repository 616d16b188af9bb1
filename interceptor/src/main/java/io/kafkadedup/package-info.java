/** The consumer interceptor, and an API for work that must happen once. */
@NullMarked
package io.kafkadedup;

import org.jspecify.annotations.NullMarked;
