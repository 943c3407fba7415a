package org.shardproof.client.volume.format;

import java.util.function.Function;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;

/** The owner's secrets for one volume. They follow from the wallet and the allocation's id alone. */
public record VolumeKeys(Bytes versions, Bytes pointers, Bytes chunks, Bytes packs, Bytes names, Bytes cache) {
    public static VolumeKeys of(Wallet owner, AllocationId allocation) {
        byte[] secret = owner.secretFor("shardproof-volume-1:" + allocation);
        Function<String, Bytes> key =
                purpose -> new Bytes(Seal.mac(secret, Bytes.utf8(purpose).array()));
        return new VolumeKeys(
                key.apply("versions"),
                key.apply("pointers"),
                key.apply("chunks"),
                key.apply("packs"),
                key.apply("names"),
                key.apply("cache"));
    }

    /** Equal chunks get equal keys, by which they are found, and which tell nobody else what they hold. */
    public Bytes chunkKey(byte[] sha256) {
        return new Bytes(Seal.mac(chunks.array(), sha256));
    }

    /** For a pack's list and footer. */
    public byte[] packKey(ObjectId pack) {
        return Seal.mac(packs.array(), Bytes.utf8(pack.toString()).array());
    }

    /** The new name of a file that version 0.1.0 stored. Files of one directory stay near each other, so that a commit reads few. */
    public ObjectId convertedId(RemotePath path) {
        byte[] id = Seal.mac(names.array(), Bytes.utf8(path.text()).array());
        id[0] = Seal.mac(names.array(), Bytes.utf8(path.parent().text()).array())[0];
        return ObjectId.of(id);
    }
}
