/** Reads and checks settings. Not API. */
@NullMarked
package io.kafkadedup.internal.config;

import org.jspecify.annotations.NullMarked;
