/** Finds ids in JSON that is still text or bytes. Not API. */
@NullMarked
package io.kafkadedup.internal.locate.json;

import org.jspecify.annotations.NullMarked;
