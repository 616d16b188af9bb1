/**
 * Start-up: reads the settings, and opens the cache and the telemetry that they call for. {@code
 * DedupRuntime} holds all that a JVM's consumers share. Not API.
 */
@NullMarked
package io.kafkadedup.internal.wiring;

import org.jspecify.annotations.NullMarked;
