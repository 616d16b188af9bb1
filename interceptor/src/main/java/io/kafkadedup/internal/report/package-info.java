/** What the listeners for logs, JMX, OpenTelemetry and Micrometer have in common. Not API. */
@NullMarked
package io.kafkadedup.internal.report;

import org.jspecify.annotations.NullMarked;
