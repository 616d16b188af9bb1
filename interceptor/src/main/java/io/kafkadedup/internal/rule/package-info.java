/** Decides what a record is, from where its first copy lies. Not API. */
@NullMarked
package io.kafkadedup.internal.rule;

import org.jspecify.annotations.NullMarked;
