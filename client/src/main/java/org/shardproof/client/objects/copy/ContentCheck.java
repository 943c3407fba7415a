package org.shardproof.client.objects.copy;

import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.objects.write.ObjectCoding;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;

/**
 * Whether an object of the copy has the original's bytes. Whoever has the key can write to the copy, and can claim any hash. So in a
 * protected allocation the roots of every slot must be ones that this process has computed from the original. Safe for many threads.
 */
final class ContentCheck {
    private final ReadSession source;
    private final Allocation target;
    private final boolean strict;
    private final Set<Hash> proven = ConcurrentHashMap.newKeySet();

    ContentCheck(ReadSession source, Allocation target) {
        this.source = source;
        this.target = target;
        this.strict = source.objects().readLatest(VerifiedTree::protection).isOn();
    }

    /** False if the allocation has been protected since the check began. */
    boolean sufficesFor(Protection protection) {
        return strict || !protection.isOn();
    }

    void noteSent(ObjectRecord original, ObjectChange.Put put) {
        if (strict) {
            proven.add(pair(original, put.content(), put.attributes().thumbnail()));
        }
    }

    /** An encrypted object's hash depends on the layout. But no client changes such an object, or uses its name again. */
    boolean matches(ObjectRecord original, ObjectRecord copy) {
        Attributes wanted = original.attributes();
        Attributes found = copy.attributes();
        return original.actualFileSize() == copy.actualFileSize()
                && wanted.mimetype().equals(found.mimetype())
                && wanted.key().equals(found.key())
                && (target.isEncrypted()
                        || (original.actualFileHash().equals(copy.actualFileHash())
                                && thumbnailOf(original).equals(thumbnailOf(copy))))
                && (!strict || prove(original, pair(original, copy.coded(), found.thumbnail())));
    }

    private boolean prove(ObjectRecord original, Hash claimed) {
        if (!proven.contains(claimed)) {
            try {
                CodedContent thumbnail = original.thumbnail(
                                source.objects().allocation().layout())
                        .map(this::coded)
                        .orElse(null);
                proven.add(pair(original, coded(original), thumbnail));
            } catch (TooFewShardsException e) {
                // One that was removed meanwhile goes from the copy too.
                if (source.objects()
                        .readLatest(tree -> tree.find(original.path())
                                .filter(original::equals)
                                .isPresent())) {
                    throw e;
                }
            }
        }
        return proven.contains(claimed);
    }

    private CodedContent coded(ObjectRecord object) {
        return ObjectCoding.of(
                new CopiedObject(source.reader(), object, target.isEncrypted()), target, source.clients());
    }

    private static Optional<Hash> thumbnailOf(ObjectRecord file) {
        return Optional.ofNullable(file.attributes().thumbnail()).map(CodedContent::hash);
    }

    private static Hash pair(ObjectRecord original, CodedContent content, @Nullable CodedContent thumbnail) {
        return Hashes.sha3(
                Json.text(Arrays.asList(original.coded(), original.attributes().thumbnail(), content, thumbnail)));
    }
}
