/**
 * Defines, parses and validates the settings. {@code DedupConfigDef} defines them, and {@code
 * DedupSettings} is what the rest of the library reads. Not API.
 */
@NullMarked
package io.kafkadedup.internal.config;

import org.jspecify.annotations.NullMarked;
