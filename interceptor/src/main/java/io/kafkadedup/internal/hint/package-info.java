/**
 * Guesses at users' mistakes, and warns of them: a misspelt topic, a setting without effect, a
 * {@code unique.key} that finds no id, or one id in different records. Nothing here changes whether
 * a record is delivered or a setting accepted, so a wrong guess costs only a log line. Not API.
 */
@NullMarked
package io.kafkadedup.internal.hint;

import org.jspecify.annotations.NullMarked;
