/** The OpenTelemetry SDK that the agent brings for an application that has none. */
@NullMarked
package io.kafkadedup.agent.otel;

import org.jspecify.annotations.NullMarked;
