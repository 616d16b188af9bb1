/** The path that a batch travels. Nothing in or below this package is API. */
@NullMarked
package io.kafkadedup.internal;

import org.jspecify.annotations.NullMarked;
