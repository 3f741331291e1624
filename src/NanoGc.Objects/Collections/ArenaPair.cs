namespace NanoGc.Objects;

/// <summary>A key and its value. It stands for <c>KeyValuePair</c>, which nanoFramework lacks.</summary>
/// <typeparam name="TKey">The key's type.</typeparam>
/// <typeparam name="TValue">The value's type.</typeparam>
public struct ArenaPair<TKey, TValue>
{
    internal ArenaPair(TKey key, TValue value)
    {
        Key = key;
        Value = value;
    }

    /// <summary>The key.</summary>
    public TKey Key { get; }

    /// <summary>Its value.</summary>
    public TValue Value { get; }

    /// <summary>Allows <c>foreach (var (key, value) in dictionary)</c>.</summary>
    /// <param name="key">The key.</param>
    /// <param name="value">Its value.</param>
    public readonly void Deconstruct(out TKey key, out TValue value)
    {
        key = Key;
        value = Value;
    }
}
