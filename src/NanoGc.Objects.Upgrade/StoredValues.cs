using System;
using NanoGc.Objects.CompilerServices;
using NanoGc.Objects.Schema;

namespace NanoGc.Objects.Upgrade;

/// <summary>Turns a field's bytes into a boxed value, and back.</summary>
internal static class StoredValues
{
    /// <summary>Whether every value of one kind is also a value of the other.</summary>
    public static bool Widens(TypeKind from, TypeKind to)
    {
        if (!IsWhole(from) || to is TypeKind.Bool or TypeKind.Char or > TypeKind.Double)
        {
            return from == to || (from == TypeKind.Float && to == TypeKind.Double);
        }

        int bits = to == TypeKind.Float ? 24 : to == TypeKind.Double ? 53 : BitsOf(to);
        return BitsOf(from) <= bits && (!IsSigned(from) || !IsWhole(to) || IsSigned(to));
    }

    public static object Decode(byte[] bytes, TypeKind kind) => kind switch
    {
        TypeKind.Bool => bytes[0] != 0,
        TypeKind.SByte => (sbyte)bytes[0],
        TypeKind.Byte => bytes[0],
        TypeKind.Short => BitConverter.ToInt16(bytes, 0),
        TypeKind.UShort => BitConverter.ToUInt16(bytes, 0),
        TypeKind.Char => BitConverter.ToChar(bytes, 0),
        TypeKind.Int => BitConverter.ToInt32(bytes, 0),
        TypeKind.UInt => BitConverter.ToUInt32(bytes, 0),
        TypeKind.Long => BitConverter.ToInt64(bytes, 0),
        TypeKind.ULong => BitConverter.ToUInt64(bytes, 0),
        TypeKind.Float => BitConverter.ToSingle(bytes, 0),
        TypeKind.Double => BitConverter.ToDouble(bytes, 0),
        TypeKind.TimeSpan => new TimeSpan(BitConverter.ToInt64(bytes, 0)),
        _ => (object)Values.TimeOf(BitConverter.ToInt64(bytes, 0)),
    };

    /// <summary>Returns bytes that start with a value as a field of some kind stores it, or null if that field cannot hold it.</summary>
    public static byte[]? Encode(object value, TypeKind kind)
    {
        if (value is ulong large && large > long.MaxValue)
        {
            return kind == TypeKind.ULong ? BitConverter.GetBytes(large) : null;
        }

        if (TryWiden(value, out long whole))
        {
            bool fits = IsWhole(kind) && (whole >= 0 || IsSigned(kind)) && (BitsOf(kind) >= 63 || (whole < 0 ? ~whole : whole) >> BitsOf(kind) == 0);
            return fits ? BitConverter.GetBytes(whole) : EncodeFraction(whole, kind);
        }

        return value switch
        {
            float single => EncodeFraction(single, kind),
            double fraction => EncodeFraction(fraction, kind),
            bool flag when kind == TypeKind.Bool => BitConverter.GetBytes(flag),
            char letter when kind == TypeKind.Char => BitConverter.GetBytes(letter),
            TimeSpan span when kind == TypeKind.TimeSpan => BitConverter.GetBytes(span.Ticks),
            DateTime time when kind == TypeKind.DateTime => BitConverter.GetBytes(Values.BitsOf(ref time)),
            _ => null,
        };
    }

    public static byte[] EncodeText(string text)
    {
        byte[] bytes = new byte[3 * text.Length];
        byte[] chunk = new byte[bytes.Length];
        int count = 0;
        for (int index = 0, size; index < text.Length; count += size)
        {
            size = Strings.Fill(chunk, text, ref index, text.Length);
            Array.Copy(chunk, 0, bytes, count, size);
        }

        byte[] encoded = new byte[count];
        Array.Copy(bytes, encoded, count);
        return encoded;
    }

    /// <summary>Reads UTF-8 in which a surrogate may stand alone.</summary>
    public static string DecodeText(byte[] bytes)
    {
        char[] letters = new char[bytes.Length + 1];
        int count = 0;
        for (int at = 0; at < bytes.Length;)
        {
            int point = bytes[at++];
            int more = point < 0x80 ? 0 : point < 0xE0 ? 1 : point < 0xF0 ? 2 : 3;
            for (point &= more == 0 ? 0x7F : 0x3F >> more; more > 0 && at < bytes.Length; more--)
            {
                point = (point << 6) | (bytes[at++] & 0x3F);
            }

            if (point > char.MaxValue)
            {
                letters[count++] = (char)(0xD800 | (((point - 0x10000) >> 10) & 0x3FF));
                point = 0xDC00 | (point & 0x3FF);
            }

            letters[count++] = (char)point;
        }

        return count == 0 ? "" : new string(letters, 0, count);
    }

    private static bool IsWhole(TypeKind kind) => kind is > TypeKind.Bool and < TypeKind.Float and not TypeKind.Char;

    private static bool IsSigned(TypeKind kind) => kind is TypeKind.SByte or TypeKind.Short or TypeKind.Int or TypeKind.Long;

    /// <summary>The bits of a whole number, without its sign.</summary>
    private static int BitsOf(TypeKind kind) => (8 * new StoredType(kind).Size) - (IsSigned(kind) ? 1 : 0);

    private static byte[]? EncodeFraction(double value, TypeKind kind) =>
        kind == TypeKind.Double ? BitConverter.GetBytes(value) : kind == TypeKind.Float ? BitConverter.GetBytes((float)value) : null;

    // Text is the one form that both platforms give for every whole number and enum, with its sign right.
    private static bool TryWiden(object value, out long whole)
    {
        whole = 0;
#if !NANOFRAMEWORK_1_0
        value = value is Enum named ? System.Convert.ChangeType(named, named.GetTypeCode()) : value;
#endif
        return value is sbyte or byte or short or ushort or int or uint or long or ulong or Enum && long.TryParse(value.ToString(), out whole);
    }
}
