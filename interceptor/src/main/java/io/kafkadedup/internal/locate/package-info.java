/** Finds the id of a record and turns it into a fingerprint. Not API. */
@NullMarked
package io.kafkadedup.internal.locate;

import org.jspecify.annotations.NullMarked;
