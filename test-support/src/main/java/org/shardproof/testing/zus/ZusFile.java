package org.shardproof.testing.zus;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.testing.TestFiles;

/** A file as the Züs SDK codes and uploads it. An empty {@code thumbnail} is none. */
public record ZusFile(String path, byte[] content, String hash, byte[] thumbnail) {
    public static final int BLOCK = 65_536;

    /** An empty file travels as the text of its hash. */
    public static ZusFile of(String path, byte[] content) {
        String hash = md5(content);
        return new ZusFile(path, content.length == 0 ? hash.getBytes(UTF_8) : content, hash, new byte[0]);
    }

    public static ZusFile random(String path, int size) {
        return of(path, TestFiles.bytes(path.hashCode() + size, size));
    }

    public static String md5(byte[] bytes) {
        try {
            return Hashes.hex(MessageDigest.getInstance("MD5").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public ZusFile withThumbnail(byte[] image) {
        return new ZusFile(path, content, hash, image);
    }

    public byte[] shard(ZusBlobber to) {
        return code(content, to);
    }

    public byte[] thumbnailShard(ZusBlobber to) {
        return code(thumbnail, to);
    }

    public String thumbnailHash(ZusBlobber to) {
        ByteArrayOutputStream hashed = new ByteArrayOutputStream();
        hashed.writeBytes(thumbnailShard(to));
        hashed.writeBytes(path.getBytes(UTF_8));
        return Hashes.sha3(hashed.toByteArray()).hex();
    }

    public ShardRoots roots(ZusBlobber to) {
        byte[] shard = shard(to);
        ShardHasher hasher = new ShardHasher();
        hasher.update(shard, 0, shard.length);
        return hasher.finish().roots();
    }

    /** Sends a block to a request, backwards but for the last. Returns the last reply, or the first refusal. */
    public ZusReply upload(ZusBlobber to, String method, String connection) {
        int last = (shard(to).length - 1) / BLOCK;
        for (int block = last - 1; block >= 0; block--) {
            ZusReply reply = part(to, method, connection, block).send();
            if (reply.status() != 200) {
                return reply;
            }
        }
        return part(to, method, connection, last).send();
    }

    /** The first block brings the thumbnail, and the last the hashes. Zero values are left out. */
    public ZusRequest part(ZusBlobber to, String method, String connection, int block) {
        byte[] shard = shard(to);
        int end = Math.min(shard.length, (block + 1) * BLOCK);
        String name = ZusTree.name(path);
        ObjectNode meta = ZusReply.JSON
                .createObjectNode()
                .put("connection_id", connection)
                .put("filename", name)
                .put("filepath", path)
                .put("size", shard.length)
                .put("actual_size", content.length)
                .put("mimetype", "application/x-test")
                .put("custom_meta", "about " + name)
                .put("chunk_size", BLOCK);
        ZusRequest request = to.request(method, "file/upload")
                .with("connection_id", connection)
                .file("uploadFile", name, Arrays.copyOfRange(shard, block * BLOCK, end));
        if (block > 0) {
            meta.put("chunk_start_index", block).put("chunk_end_index", block).put("upload_offset", block * BLOCK);
        } else if (thumbnail.length > 0) {
            meta.put("actual_thumb_size", thumbnail.length)
                    .put("actual_thumb_hash", md5(thumbnail))
                    .put("thumbnail_content_hash", thumbnailHash(to));
            request.file("uploadThumbnailFile", name + ".thumbnail", thumbnailShard(to));
        }
        if (end == shard.length) {
            ShardRoots roots = roots(to);
            String signature = to.wallet().sign(hash);
            meta.put("is_final", true)
                    .put("actual_hash", hash)
                    .put("actual_file_hash_signature", signature)
                    .put("validation_root", roots.validationRoot().hex())
                    .put("validation_root_signature", to.wallet().sign(signature + roots.validationRoot()))
                    .put("fixed_merkle_root", roots.fixedMerkleRoot().hex());
        }
        return request.with("uploadMeta", meta);
    }

    private static byte[] code(byte[] bytes, ZusBlobber to) {
        int data = to.layout().data();
        ByteArrayOutputStream shard = new ByteArrayOutputStream();
        for (int at = 0; at < bytes.length; at += data * BLOCK) {
            int piece = (Math.min(data * BLOCK, bytes.length - at) + data - 1) / data;
            byte[] stripe = Arrays.copyOfRange(bytes, at, at + data * piece);
            byte[][] pieces = new byte[to.layout().slots()][piece];
            for (int i = 0; i < data; i++) {
                System.arraycopy(stripe, i * piece, pieces[i], 0, piece);
            }
            ReedSolomon.of(to.layout()).encode(pieces, 0, piece);
            shard.writeBytes(pieces[to.slot()]);
        }
        return shard.toByteArray();
    }
}
