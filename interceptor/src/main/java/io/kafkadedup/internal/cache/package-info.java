/** Remembers first copies and marks. Not API. */
@NullMarked
package io.kafkadedup.internal.cache;

import org.jspecify.annotations.NullMarked;
