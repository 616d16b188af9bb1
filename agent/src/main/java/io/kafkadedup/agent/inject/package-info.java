/** Adds the interceptor to the application's consumers. */
@NullMarked
package io.kafkadedup.agent.inject;

import org.jspecify.annotations.NullMarked;
