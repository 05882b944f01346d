using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// A fixed number of neighbouring lanes, held in registers, so that one loop serves every width. The portable vector types fall
/// back to narrower vectors or scalars, and no multiply is fused with an add, so every instruction set gives the same bits.
/// </summary>
internal unsafe interface ILanes<TSelf, T> where TSelf : unmanaged, ILanes<TSelf, T> where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf Load(T* from);

    static abstract void Store(TSelf lanes, T* to);

    static abstract TSelf Add(TSelf left, TSelf right);

    static abstract TSelf Times(TSelf lanes, T factor);
}

internal readonly unsafe struct OneLane<T>(T value) : ILanes<OneLane<T>, T> where T : unmanaged, INumber<T>
{
    private readonly T value = value;

    public static int Count => 1;

    [MethodImpl(AggressiveInlining)]
    public static OneLane<T> Load(T* from) => new(*from);

    [MethodImpl(AggressiveInlining)]
    public static void Store(OneLane<T> lanes, T* to) => *to = lanes.value;

    [MethodImpl(AggressiveInlining)]
    public static OneLane<T> Add(OneLane<T> left, OneLane<T> right) => new(left.value + right.value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane<T> Times(OneLane<T> lanes, T factor) => new(lanes.value * factor);
}

internal readonly unsafe struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>, T> where T : unmanaged
{
    private readonly Vector128<T> value = value;

    public static int Count => Vector128<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Load(T* from) => new(Vector128.Load(from));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes128<T> lanes, T* to) => lanes.value.Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Add(Lanes128<T> left, Lanes128<T> right) => new(left.value + right.value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Times(Lanes128<T> lanes, T factor) => new(lanes.value * factor);
}

internal readonly unsafe struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>, T> where T : unmanaged
{
    private readonly Vector256<T> value = value;

    public static int Count => Vector256<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Load(T* from) => new(Vector256.Load(from));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256<T> lanes, T* to) => lanes.value.Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Add(Lanes256<T> left, Lanes256<T> right) => new(left.value + right.value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Times(Lanes256<T> lanes, T factor) => new(lanes.value * factor);
}

/// <summary>A 256-bit vector, and then more lanes.</summary>
internal readonly unsafe struct Lanes256And<TRest, T>(Vector256<T> first, TRest rest) : ILanes<Lanes256And<TRest, T>, T>
    where TRest : unmanaged, ILanes<TRest, T>
    where T : unmanaged
{
    private readonly Vector256<T> first = first;
    private readonly TRest rest = rest;

    public static int Count => Vector256<T>.Count + TRest.Count;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256And<TRest, T> Load(T* from) => new(Vector256.Load(from), TRest.Load(from + Vector256<T>.Count));

    [MethodImpl(AggressiveInlining)]
    public static void Store(Lanes256And<TRest, T> lanes, T* to)
    {
        lanes.first.Store(to);
        TRest.Store(lanes.rest, to + Vector256<T>.Count);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256And<TRest, T> Add(Lanes256And<TRest, T> left, Lanes256And<TRest, T> right) =>
        new(left.first + right.first, TRest.Add(left.rest, right.rest));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256And<TRest, T> Times(Lanes256And<TRest, T> lanes, T factor) =>
        new(lanes.first * factor, TRest.Times(lanes.rest, factor));
}
