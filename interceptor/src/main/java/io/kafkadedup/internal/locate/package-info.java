/**
 * Finds the id of a record and hashes it into a fingerprint. Not API.
 *
 * <p>{@link Fingerprinter} is the entry point. It asks an {@link IdPartLocator} for each part of
 * the id: {@link UniqueKeyLocator} for the setting {@code unique.key}, which {@link
 * UniqueKeyParser} parses into {@link KeyPart}s, or {@link UserLocator} for {@code locator.class}.
 * The locator reads the record through the subpackages {@code object} (deserialized objects) and
 * {@code json} (JSON text and bytes). Both reduce a value to the <i>digest</i> that the subpackage
 * {@code id} defines, so an id is the same in every format. {@link FingerprintScope} then hashes
 * the parts' digests together with the namespace and whatever else the setting {@code scope}
 * covers. docs/ids.md has the rules as users see them.
 *
 * <p>{@link ContentSummarizer} reads whole values through the same subpackages, to compare records
 * that have one id.
 */
@NullMarked
package io.kafkadedup.internal.locate;

import org.jspecify.annotations.NullMarked;
