package org.shardproof.simulation.weave;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Transport;
import org.shardproof.core.Background;

/** Sends a class's calls for time, chance, threads and files to the simulation. The product needs no seam for it. */
final class Weaver {
    static final String AMBIENT = "org/shardproof/simulation/ambient/";
    private static final String TRANSPORT = Type.getInternalName(Transport.class);

    /** The erasure kernels warm up on a thread of their own, and give the same bytes whenever that ends. */
    private static final Pattern UNTOUCHED = Pattern.compile("org\\.shardproof\\.(simulation|core\\.erasure)\\..*");

    /** Each call, with the class whose static method of the same name takes it. A receiver becomes the first argument. */
    private static final Map<String, String> IN_LIBRARIES = Map.of(
            "java/lang/System.nanoTime", "Clocks",
            "java/lang/System.currentTimeMillis", "Clocks",
            "java/time/Instant.now", "Clocks",
            "java/lang/Class.getDeclaredMethods", "Chance",
            "java/nio/file/Paths.get", "FileNames",
            "org/h2/util/CloseWatcher.register", "Databases",
            "org/h2/mvstore/FileStore$BackgroundWriterThread.start", "Databases",
            "org/h2/util/Utils.createSingleThreadExecutor", "Databases");

    private static final Map<String, String> IN_PRODUCT = Map.ofEntries(
            Map.entry("java/lang/System.nanoTime", "Clocks"),
            Map.entry("java/lang/System.currentTimeMillis", "Clocks"),
            Map.entry("java/time/Instant.now", "Clocks"),
            Map.entry("java/time/Clock.systemUTC", "Clocks"),
            Map.entry(Type.getInternalName(Background.class) + ".call", "Threads"),
            Map.entry(Type.getInternalName(Background.class) + ".inOrder", "Threads"),
            Map.entry("java/util/UUID.randomUUID", "Chance"),
            Map.entry("java/util/Set.copyOf", "Chance"),
            Map.entry("java/util/Map.copyOf", "Chance"),
            Map.entry("java/lang/Runtime.maxMemory", "Chance"),
            Map.entry("org/shardproof/client/volume/pack/BlobWriter.packBytes", "Packs"),
            Map.entry("java/nio/file/Path.of", "FileNames"),
            Map.entry("java/nio/file/Files.createTempFile", "FileNames"),
            Map.entry("java/lang/Thread.sleep", "Threads"),
            Map.entry("java/util/concurrent/Executors.newCachedThreadPool", "Threads"),
            Map.entry("java/util/concurrent/Future.get", "Threads"),
            Map.entry("java/util/concurrent/CompletableFuture.join", "Threads"),
            Map.entry("java/util/concurrent/CompletableFuture.completeOnTimeout", "Threads"),
            Map.entry("java/util/concurrent/BlockingQueue.poll", "Threads"),
            Map.entry("java/util/concurrent/Semaphore.acquireUninterruptibly", "Locks"),
            Map.entry("java/util/concurrent/locks/Lock.lock", "Locks"),
            Map.entry("java/util/concurrent/locks/Lock.unlock", "Locks"),
            Map.entry("java/util/concurrent/locks/ReentrantLock.lock", "Locks"),
            Map.entry("java/util/concurrent/locks/ReentrantLock.unlock", "Locks"),
            Map.entry("java/util/concurrent/locks/ReentrantReadWriteLock$ReadLock.lock", "Locks"),
            Map.entry("java/util/concurrent/locks/ReentrantReadWriteLock$ReadLock.unlock", "Locks"),
            Map.entry("java/util/concurrent/locks/ReentrantReadWriteLock$WriteLock.lock", "Locks"),
            Map.entry("java/util/concurrent/locks/ReentrantReadWriteLock$WriteLock.unlock", "Locks"),
            Map.entry("jakarta/persistence/Persistence.createEntityManagerFactory", "Databases"));

    private static final Map<String, String> KNOWN_SIGNATURES = Map.of(
            "org/shardproof/core/crypto/Wallet.sign",
            "KnownSignatures",
            "org/shardproof/core/crypto/PublicKey.verifies",
            "KnownSignatures",
            "org/shardproof/core/crypto/VoteKey.claim",
            "KnownSignatures",
            "org/shardproof/core/crypto/VoteKey.sign",
            "KnownSignatures",
            "org/shardproof/core/crypto/VoteKey.verifies",
            "KnownSignatures");

    private static final Map<String, String> SIGNATURES = Map.ofEntries(
            Map.entry("org/bouncycastle/math/ec/rfc8032/Ed25519.sign", "Signatures"),
            Map.entry("org/bouncycastle/math/ec/rfc8032/Ed25519.verify", "Signatures"),
            Map.entry("org/shardproof/core/crypto/VoteKey.claim", "Signatures"),
            Map.entry("org/shardproof/core/crypto/VoteKey.sign", "Signatures"),
            Map.entry("org/shardproof/core/crypto/VoteKey.aggregate", "Signatures"),
            Map.entry("org/shardproof/core/crypto/VoteKey.verifies", "Signatures"),
            Map.entry("org/shardproof/core/crypto/VoteKey$Claim.holdsFor", "Signatures"));

    /** What is made in place of each class. A hash table's order can follow its keys' addresses, which differ from run to run. */
    private static final Map<String, String> SUBCLASSES = Map.of(
            "java/util/HashMap",
            "java/util/LinkedHashMap",
            "java/util/HashSet",
            "java/util/LinkedHashSet",
            "java/util/IdentityHashMap",
            AMBIENT + "OrderedIdentityMap",
            "java/security/SecureRandom",
            AMBIENT + "SeededRandom",
            "com/zaxxer/hikari/HikariDataSource",
            AMBIENT + "ThreadlessPool");

    private final Map<String, String> inProduct = new HashMap<>(IN_PRODUCT);

    Weaver(boolean realSignatures) {
        inProduct.putAll(realSignatures ? KNOWN_SIGNATURES : SIGNATURES);
    }

    byte[] weave(String name, byte[] original) {
        boolean product = name.startsWith("org.shardproof.");
        boolean ordered = product || name.startsWith("org.eclipse.persistence.internal.sessions.");
        if (UNTOUCHED.matcher(name).matches() || (!ordered && !mentionsAny(original))) {
            return original;
        }
        ClassNode type = new ClassNode();
        new ClassReader(original).accept(type, ClassReader.EXPAND_FRAMES);
        Omission.ALL.forEach(omission -> omission.weaveInto(type));
        if (name.startsWith(HttpTransport.class.getPackageName()) && type.interfaces.contains(TRANSPORT)) {
            replaceSend(type);
        }
        for (MethodNode method : type.methods) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                redirect(instruction, product ? inProduct : IN_LIBRARIES);
                if (ordered && !SUBCLASSES.containsKey(type.superName)) {
                    substitute(instruction);
                }
            }
            if (product) {
                Monitors.replaceIn(type, method);
            }
        }
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }

    /** Makes a transport hand every exchange to the simulated network. */
    private static void replaceSend(ClassNode transport) {
        String descriptor = "(L" + TRANSPORT + "$Exchange;)L" + TRANSPORT + "$Reply;";
        transport.methods.removeIf(method -> method.name.equals("send") && method.desc.equals(descriptor));
        MethodNode send = new MethodNode(Opcodes.ACC_PUBLIC, "send", descriptor, null, null);
        send.visitVarInsn(Opcodes.ALOAD, 1);
        send.visitMethodInsn(Opcodes.INVOKESTATIC, AMBIENT + "Http", "send", descriptor, false);
        send.visitInsn(Opcodes.ARETURN);
        transport.methods.add(send);
    }

    /** Most of a library's classes make none of the calls, and are not worth parsing. */
    private static boolean mentionsAny(byte[] classFile) {
        String text = new String(classFile, java.nio.charset.StandardCharsets.ISO_8859_1);
        return IN_LIBRARIES.keySet().stream()
                .anyMatch(call -> Stream.of(call.split("\\.")).allMatch(text::contains));
    }

    private static void redirect(AbstractInsnNode instruction, Map<String, String> calls) {
        if (instruction instanceof MethodInsnNode call && calls.containsKey(call.owner + "." + call.name)) {
            if (call.getOpcode() != Opcodes.INVOKESTATIC) {
                call.desc = "(L" + receiver(call.owner) + ";" + call.desc.substring(1);
            }
            call.owner = AMBIENT + calls.get(call.owner + "." + call.name);
            call.setOpcode(Opcodes.INVOKESTATIC);
            call.itf = false;
        } else if (instruction instanceof InvokeDynamicInsnNode lambda) {
            Arrays.setAll(
                    lambda.bsmArgs,
                    at -> lambda.bsmArgs[at] instanceof Handle target ? redirected(target, calls) : lambda.bsmArgs[at]);
        }
    }

    private static Handle redirected(Handle target, Map<String, String> calls) {
        String taker = calls.get(target.getOwner() + "." + target.getName());
        if (taker == null) {
            return target;
        }
        String descriptor = target.getTag() == Opcodes.H_INVOKESTATIC
                ? target.getDesc()
                : "(L" + receiver(target.getOwner()) + ";" + target.getDesc().substring(1);
        return new Handle(Opcodes.H_INVOKESTATIC, AMBIENT + taker, target.getName(), descriptor, false);
    }

    private static String receiver(String owner) {
        if (owner.endsWith("Lock")) {
            return "java/util/concurrent/locks/Lock";
        }
        return owner.endsWith("Thread") ? "java/lang/Thread" : owner;
    }

    private static void substitute(AbstractInsnNode instruction) {
        if (instruction instanceof TypeInsnNode creation && creation.getOpcode() == Opcodes.NEW) {
            creation.desc = SUBCLASSES.getOrDefault(creation.desc, creation.desc);
        } else if (instruction instanceof MethodInsnNode call && call.name.equals("<init>")) {
            call.owner = SUBCLASSES.getOrDefault(call.owner, call.owner);
        }
    }
}
