package org.shardproof.simulation.ambient;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Does what a container would: sets private fields, and supplies objects of its interfaces. */
public final class Reflection {
    private Reflection() {}

    /** An object that has only the methods named. Each is given its first argument, if any. */
    public static <T> T stub(Class<T> type, Map<String, Function<Object, Object>> methods) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
                    if (!methods.containsKey(method.getName())) {
                        throw new LinkageError("the simulation has no " + method);
                    }
                    return methods.get(method.getName()).apply(arguments == null ? null : arguments[0]);
                }));
    }

    public static Object get(Object target, String field) {
        return unchecked(() -> field(target, field).get(target));
    }

    public static void set(Object target, String field, Object value) {
        unchecked(() -> {
            field(target, field).set(target, value);
            return value;
        });
    }

    public static <T> T create(Class<T> type, Object... arguments) {
        return unchecked(() -> {
            Constructor<T> constructor = type.getDeclaredConstructor(
                    Stream.of(arguments).map(Object::getClass).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return constructor.newInstance(arguments);
        });
    }

    public static Object call(Object target, Method method, Object... arguments) {
        method.setAccessible(true);
        return unchecked(() -> method.invoke(target, arguments));
    }

    static void call(Object target, String name) {
        Method method = member(target, Class::getDeclaredMethods, name);
        call(target, method);
    }

    private static Field field(Object target, String name) {
        Field field = member(target, Class::getDeclaredFields, name);
        field.setAccessible(true);
        return field;
    }

    private static <M extends java.lang.reflect.Member> M member(
            Object target, Function<Class<?>, M[]> members, String name) {
        for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
            for (M member : members.apply(type)) {
                if (member.getName().equals(name)) {
                    return member;
                }
            }
        }
        throw new LinkageError(target.getClass() + " no longer has " + name);
    }

    private interface Access<T> {
        T run() throws ReflectiveOperationException;
    }

    private static <T> T unchecked(Access<T> access) {
        try {
            return access.run();
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof RuntimeException failure) {
                throw failure;
            }
            throw e.getCause() instanceof Error error ? error : new AssertionError(e.getCause());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(e.toString(), e);
        }
    }
}
